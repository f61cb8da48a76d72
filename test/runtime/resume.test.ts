import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { beforeAll, describe, expect, test } from "vitest";
import { permutationGlm, readResult } from "voxstat";
import { bits } from "../support/bits.ts";
import { BACKENDS, CLI, expectRefusal, scratchFolders, voxstat } from "../support/environment.ts";
import { writeSmallStudy } from "../support/studies.ts";

const scratch = scratchFolders();
const job = {
  data: join(scratch(), "data.nii"),
  oneSample: true,
  tfce: true,
  shuffleBy: "both",
  distinctRows: true,
  shuffles: 20000,
};

beforeAll(() => writeSmallStudy(job.data));

/** Cancels a run once it is past a share of its work. */
async function interrupted(options, share) {
  const controller = new AbortController();
  const onProgress = ({ stage, done, total }) => stage === "computing" && done > share * total && controller.abort();
  await expectRefusal(permutationGlm({ ...options, signal: controller.signal, onProgress }), "CANCELLED", /cancelled/);
}

describe.each(BACKENDS)("%s", (backend) => {
  test("a run that is cancelled in each of its rounds carries on and ends with the same bits", async () => {
    const options = { ...job, nonstationary: true, backend, threads: 2 };
    const [checkpoint, reports] = [scratch(), []];
    await interrupted({ ...options, checkpoint }, 0.05);
    await interrupted({ ...options, checkpoint, resume: true }, 0.52);
    const onProgress = ({ stage, done }) => stage === "computing" && reports.push(done);
    const resumed = await permutationGlm({ ...options, checkpoint, resume: true, threads: 1, onProgress });
    expect(bits(resumed.contrasts)).toBe(bits((await permutationGlm(options)).contrasts));
    expect(reports[0]).toBeGreaterThan(20000);
    expect(fs.readdirSync(checkpoint)).toEqual([]);
  });
});

test("the progress of another job is refused and kept", async () => {
  const checkpoint = scratch();
  await interrupted({ ...job, checkpoint }, 0);
  await expectRefusal(
    permutationGlm({ ...job, seed: 1, checkpoint, resume: true }),
    "INVALID_SHARDS",
    /progress.voxstat: .*`seed` is 0, not 1/,
  );
  expect(fs.readdirSync(checkpoint)).toEqual(["progress.voxstat"]);
});

test("after kill -9, --resume ends with the same bits", async () => {
  const out = scratch();
  const flags = [
    "permutation-glm",
    "--data",
    job.data,
    "--one-sample",
    "--tfce",
    "--shuffle-by",
    "both",
    "--distinct-rows",
    "--shuffles",
    "20000",
    "--threads",
    "1",
    "--out",
    out,
  ];
  // The timer that saves progress is sped up, so that the run need not last 20 s.
  const hurry =
    "data:text/javascript,const every = setInterval; globalThis.setInterval = (act, ms) => every(act, Math.min(ms, 100))";
  const child = spawn(process.execPath, ["--import", hurry, CLI, ...flags], { stdio: "ignore" });
  const exit = once(child, "exit");
  while (child.exitCode === null && !fs.existsSync(join(out, "progress.voxstat"))) await setTimeout(10);
  child.kill("SIGKILL");
  expect((await exit)[1]).toBe("SIGKILL");
  expect(voxstat([...flags, "--resume"]).stderr).toMatch(/^Computing: [1-9]/m);
  expect(bits((await readResult(out)).contrasts[0].tfce.nullMaxima)).toBe(
    bits((await permutationGlm(job)).contrasts[0].tfce.nullMaxima),
  );
  expect(fs.readdirSync(out).filter((name) => name.includes("progress"))).toEqual([]);
});
