import * as fs from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { mergeShards, permutationGlm, readResult, runShard, submitSlurm } from "voxstat";
import { range } from "../support/algebra.ts";
import { bits } from "../support/bits.ts";
import { BACKENDS, expectRefusal, scratchFolders, voxstat } from "../support/environment.ts";
import { smoothStudy, writeSmallStudy } from "../support/studies.ts";

const scratch = scratchFolders();
const cwd = scratch();
const job = { data: join(cwd, "data.nii"), oneSample: true, tfce: true, shuffles: 100 };
const shardIn = (out, index, count = 3) => join(out, `shard-${index}-of-${count}.voxstat`);

async function sharded(options, shards = 3) {
  const out = scratch();
  for (const i of range(shards).reverse()) await runShard("permutationGlm", options, { shard: i + 1, shards, out });
  return out;
}

beforeAll(() => writeSmallStudy(job.data));

describe.each(BACKENDS)("%s", (backend) => {
  test.each([
    ["one round", { clusterThreshold: 2 }, 3],
    ["two rounds and min-p", { nonstationary: true, minP: true }, 2],
    ["more shards than shuffles", { shuffles: 2 }, 3],
  ])("merged shards have the bits of a single run: %s", async (_, more, shards) => {
    const options = { ...job, ...more, backend };
    const [merged, single] = [await mergeShards(await sharded(options, shards)), await permutationGlm(options)];
    expect(bits({ ...merged, about: merged.about.options })).toBe(bits({ ...single, about: single.about.options }));
    expect(merged.about.run.backend).toBe(backend);
  });
});

test("inputs in memory are given again, and checked", async () => {
  const [{ data, design }, other] = [smoothStudy(1), smoothStudy(2)];
  const options = { data: { ...data, data: Float32Array.from(data.data) }, design, contrasts: [1, 0, 0], shuffles: 50 };
  const out = await sharded(options);
  await expectRefusal(mergeShards(out), "INVALID_OPTION", /`data` in memory/);
  await expectRefusal(mergeShards(out, { data: other.data }), "INVALID_SHARDS", /its `data` is another/);
  expect(bits((await mergeShards(out, { data: options.data })).contrasts)).toBe(
    bits((await permutationGlm(options)).contrasts),
  );
});

describe("a merge refuses, by name,", () => {
  const replaced = async (out, options) =>
    fs.copyFileSync(shardIn(await sharded({ ...job, ...options }), 1), shardIn(out, 1));
  const altered = (path, change) => fs.writeFileSync(path, change(fs.readFileSync(path)));

  test.each([
    ["a missing shard", (out) => fs.rmSync(shardIn(out, 2)), "INVALID_SHARDS", /missing: shard 2\/3 \(shard-2-of-3/],
    [
      "a repeated one",
      (out) => fs.copyFileSync(shardIn(out, 1), shardIn(out, 3)),
      "INVALID_SHARDS",
      /shard-3-of-3.voxstat: this repeats shard 1/,
    ],
    [
      "one cut short",
      (out) => fs.truncateSync(shardIn(out, 2), 3000),
      "INVALID_FILE",
      /shard-2-of-3.voxstat: .*damaged/,
    ],
    [
      "one with a changed bit",
      (out) => altered(shardIn(out, 2), (bytes) => bytes.with(-200, bytes.at(-200) ^ 1)),
      "INVALID_FILE",
      /shard-2-of-3.voxstat: .*damaged/,
    ],
    [
      "one with another seed",
      (out) => replaced(out, { seed: 5 }),
      "INVALID_SHARDS",
      /shard-1-of-3.voxstat: .*`seed` is 5, not 0/,
    ],
    [
      "one from the other back end",
      (out) => replaced(out, { backend: "wasm" }),
      "INVALID_SHARDS",
      /shard-1-of-3.voxstat: .*wasm back end/,
    ],
    [
      "one of another split",
      (out) => runShard("permutationGlm", job, { shard: 1, shards: 2, out, force: true }),
      "INVALID_SHARDS",
      /shard-1-of-2.voxstat: .*one of 2/,
    ],
  ])("%s", async (_, spoil, code, message) => {
    const out = await sharded(job);
    await spoil(out);
    await expectRefusal(mergeShards(out), code, message);
  });

  test("an input that has changed", async () => {
    const data = join(scratch(), "changing.nii");
    await writeSmallStudy(data);
    const out = await sharded({ ...job, data });
    await writeSmallStudy(data, 2);
    await expectRefusal(mergeShards(out), "INVALID_SHARDS", /other contents than .*changing.nii/);
    fs.writeFileSync(data, "no image");
    await expectRefusal(mergeShards(out), "INVALID_SHARDS", /changing.nii: this has changed/);
  });
});

test("work that could not be merged with a folder's shards is refused before it starts", async () => {
  const [out, other] = [await sharded(job), { ...job, seed: 5 }];
  fs.rmSync(shardIn(out, 3));
  await expectRefusal(runShard("permutationGlm", other, { shard: 3, shards: 3, out }), "INVALID_SHARDS", /`seed` is 0/);
  const again = (options, shards) =>
    submitSlurm("permutationGlm", options, { shards, out, resume: true, dryRun: true });
  await expectRefusal(again(job, 4), "INVALID_SHARDS", /one of 3 shards, not of 4/);
  await expectRefusal(again({ ...job, data: "absent.nii" }, 3), "FILE_NOT_FOUND", /absent.nii/);
  expect((await again(job, 3)).commands[0]).toMatch(/^sbatch .*--array=1-3/);
});

test("the command line shards, and merges from any folder", async () => {
  const flags = [
    "permutation-glm",
    "--data",
    "data.nii",
    "--one-sample",
    "--tfce",
    "--shuffles",
    "100",
    "--out",
    "parts",
  ];
  const run = (...more) => voxstat([...flags, ...more], { cwd });
  expect(
    [run("--shard", "1/2"), run("--shard", "2/2"), run("--shard", "2/2", "--resume")].map(({ status }) => status),
  ).toEqual([0, 0, 0]);
  expect(run("--shard", "2/2").stderr).toMatch(/this shard is done. Set --force/);
  expect(run("--shard", "3/2").stderr).toMatch(/no shard 3 of 2/);
  expect(voxstat(["merge", join(cwd, "parts")]).stdout).toContain("TFCE");
  expect(bits((await readResult(join(cwd, "parts"))).contrasts[0].tfce.nullMaxima)).toBe(
    bits((await permutationGlm(job)).contrasts[0].tfce.nullMaxima),
  );
});
