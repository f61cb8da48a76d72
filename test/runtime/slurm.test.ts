import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { readResult, submitSlurm } from "voxstat";
import { bits } from "../support/bits.ts";
import { expectRefusal, lacks, scratchFolders, voxstat } from "../support/environment.ts";
import { startSlurm } from "../support/slurm.ts";
import { writeSmallStudy } from "../support/studies.ts";

const scratch = scratchFolders();
const cwd = scratch();
const AWKWARD = 'it\'s $(touch hit) `touch hit` "%a"\n;.nii';
const JOB = ["permutation-glm", "--data", AWKWARD, "--one-sample", "--tfce", "--shuffles", "300"];
const contrastsIn = async (out) => bits((await readResult(join(cwd, out))).contrasts);

beforeAll(async () => {
  await writeSmallStudy(join(cwd, AWKWARD));
  voxstat([...JOB, "--out", "single"], { cwd });
});

test("a dry run prints a script in which names stay text, and writes nothing", async () => {
  const { stdout } = voxstat([...JOB, "--slurm", "2", "--dry-run", "--out", "dry $(touch hit)"], { cwd });
  expect(fs.readdirSync(cwd).sort()).toEqual([AWKWARD, "single"]);
  const run = (task, ...args) =>
    spawnSync("sh", ["-c", stdout, "job", ...args], { env: { ...process.env, SLURM_ARRAY_TASK_ID: task } }).status;
  expect([run("2"), run("1"), run("", "merge"), fs.existsSync(join(cwd, "hit"))]).toEqual([0, 0, 0, false]);
  expect(await contrastsIn("dry $(touch hit)")).toBe(await contrastsIn("single"));
});

test("what the nodes could not run is refused before it is submitted", async () => {
  const slurm = { shards: 2, out: scratch() };
  await expectRefusal(
    submitSlurm("permutationGlm", { data: [[1], [2]], oneSample: true }, slurm),
    "INVALID_OPTION",
    /`data` as a file/,
  );
  await expectRefusal(
    submitSlurm("permutationGlm", { data: join(cwd, AWKWARD) }, slurm),
    "INVALID_OPTION",
    /Say what to test/,
  );
  const { status, stderr } = voxstat([...JOB, "--slurm", "2", "--out", scratch()], { cwd, env: { PATH: "" } });
  expect([status, stderr]).toEqual([2, expect.stringContaining("sbatch is not on the PATH")]);
});

describe.skipIf(lacks("test", "-x", "/usr/sbin/slurmctld"))("on a real cluster", () => {
  let cluster: Awaited<ReturnType<typeof startSlurm>>;
  beforeAll(async () => {
    cluster = await startSlurm(scratch());
  });
  afterAll(() => cluster?.stop());
  const submit = (...flags) => voxstat([...JOB, "--slurm", "4", ...flags], { cwd, env: cluster.env });

  test("an array job and its merge equal a single run", async () => {
    const resources = [
      "--slurm-partition",
      "main",
      "--slurm-time",
      "7",
      "--slurm-memory",
      "500M",
      "--sbatch=--comment=a b",
    ];
    expect(submit(...resources, "--wait", "--out", "on cluster").status).toBe(0);
    expect(await contrastsIn("on cluster")).toBe(await contrastsIn("single"));
    const jobs = spawnSync("squeue", ["--states=all", "--array", "--noheader", "--format=%P %l %m %k"], {
      env: cluster.env,
      encoding: "utf8",
    });
    expect(jobs.stdout.trim().split("\n")).toEqual(Array(5).fill("main 7:00 500M a b"));
  });

  test("sbatch's refusal is passed on", () => {
    const { status, stderr } = submit("--slurm-partition", "none", "--out", scratch());
    expect([status, stderr]).toEqual([2, expect.stringMatching(/sbatch refused.*partition/s)]);
  });
});
