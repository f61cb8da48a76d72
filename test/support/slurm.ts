// A one-node Slurm cluster on loopback, run from a folder.
import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { hostname, userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

export async function startSlurm(folder) {
  const [at, node, user] = [(name) => join(folder, name), hostname().split(".")[0], userInfo().username];
  const [controllerPort, nodePort] = await freePorts(2);
  const settings = {
    ClusterName: "test",
    SlurmctldHost: `${node}(127.0.0.1)`,
    SlurmctldPort: controllerPort,
    SlurmdPort: nodePort,
    SlurmUser: user,
    SlurmdUser: user,
    AuthType: "auth/munge",
    AuthInfo: `socket=${at("munge.socket")}`,
    CommunicationParameters: "NoInAddrAny,NoCtldInAddrAny",
    ProctrackType: "proctrack/linuxproc",
    TaskPlugin: "task/none",
    SelectType: "select/cons_tres",
    SelectTypeParameters: "CR_CPU",
    SlurmdParameters: "config_overrides",
    SchedulerParameters: "batch_sched_delay=0,sched_interval=1",
    ReturnToService: 2,
    StateSaveLocation: at("state"),
    SlurmdSpoolDir: at("spool"),
    SlurmctldPidFile: at("slurmctld.pid"),
    SlurmdPidFile: at("slurmd.pid"),
    SlurmctldLogFile: at("slurmctld.log"),
    SlurmdLogFile: at("slurmd.log"),
    NodeName: `${node} NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000`,
    PartitionName: "main Nodes=ALL Default=YES State=UP",
  };
  fs.writeFileSync(
    at("slurm.conf"),
    Object.entries(settings)
      .map((entry) => `${entry.join("=")}\n`)
      .join(""),
  );
  fs.writeFileSync(at("munge.key"), randomBytes(64), { mode: 0o600 });
  for (const name of ["state", "spool"]) fs.mkdirSync(at(name));

  const [env, daemons] = [{ ...process.env, SLURM_CONF: at("slurm.conf") }, []];
  const start = (program, ...args) => daemons.push(spawn(`/usr/sbin/${program}`, args, { env, stdio: "ignore" }));
  async function stop() {
    for (const daemon of daemons.reverse()) if (daemon.exitCode === null && daemon.kill()) await once(daemon, "exit");
  }
  async function until(isReady) {
    for (let tries = 0; tries < 300; tries++) {
      if (isReady()) return;
      await setTimeout(100);
    }
    await stop();
    throw new Error(`Slurm did not start:\n${fs.readFileSync(at("slurmctld.log"), "utf8")}`);
  }

  const files = { socket: "socket", "key-file": "key", "pid-file": "pid", "log-file": "log", "seed-file": "seed" };
  start(
    "munged",
    "--foreground",
    "--force",
    ...Object.entries(files).map(([flag, ending]) => `--${flag}=${at(`munge.${ending}`)}`),
  );
  await until(() => fs.existsSync(at("munge.socket")));
  start("slurmctld", "-D");
  start("slurmd", "-D");
  await until(
    () => spawnSync("sinfo", ["--noheader", "--format=%t"], { env, encoding: "utf8" }).stdout.trim() === "idle",
  );
  return { env, stop };
}
