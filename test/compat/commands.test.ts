/** `voxstat randomise` and `voxstat palm` as processes. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readImage } from "voxstat";
import { PALM_FLAGS } from "../../ts/cli/compat/palm-flags.ts";
import { RANDOMISE_FLAGS } from "../../ts/cli/compat/randomise-flags.ts";
import { CLI, noReferenceData, ROOT, reference, voxstat } from "../support/environment.ts";
import { standIn } from "../support/stand-ins.ts";

const { at, scratch } = standIn(undefined, "");
const manual = fs.readFileSync(join(ROOT, "docs/randomise-palm.md"), "utf8");
const largest = (values) => values.reduce((most, value) => Math.max(most, value));

test.each([
  ["randomise", RANDOMISE_FLAGS],
  ["palm", PALM_FLAGS],
])("%s: help and manual list every flag", (name, flags) => {
  const { status, stdout } = voxstat([name, "--help"]);
  expect(status).toBe(0);
  expect(Object.keys(flags).filter((flag) => !stdout.includes(`\n  ${flag} `))).toEqual([]);
  expect(Object.keys(flags).filter((flag) => !new RegExp(`\`${flag}[\` =]`).test(manual))).toEqual([]);
  expect(voxstat([name, "-i", "x", "-V"])).toMatchObject({ status: 2, stderr: expect.stringContaining("support -V") });
});

test("overwrites its own files and no other, and a failure leaves them whole", () => {
  const cwd = scratch();
  for (const name of ["x_tstat1.nii.gz", "x_notes.txt"]) fs.writeFileSync(join(cwd, name), "old");
  const run = (...more) => voxstat(["randomise", "-1", "-i", at("a"), "-o", "x", "-x", "-n", "30", ...more], { cwd });
  const old = () => fs.readdirSync(cwd).filter((name) => fs.readFileSync(join(cwd, name), "utf8") === "old");
  expect([run("-m", "absent").status, old()]).toEqual([2, ["x_notes.txt", "x_tstat1.nii.gz"]]);
  expect(run()).toMatchObject({
    status: 0,
    stdout: "Wrote 2 files: x_*\n",
    stderr: expect.stringContaining("Computing"),
  });
  expect(old()).toEqual(["x_notes.txt"]);
});

test("an interrupt gives 130 and no files", async () => {
  const cwd = scratch();
  const job = ["-i", at("a.nii.gz"), "-d", at("slope.mat"), "-t", at("slope.con"), "-T", "-n", "1000000"];
  const child = spawn(process.execPath, [CLI, "palm", ...job, "--threads", "1"], { cwd });
  child.stderr.on("data", (text) => String(text).includes("Computing") && !child.killed && child.kill("SIGINT"));
  expect([(await once(child, "exit"))[0], fs.readdirSync(cwd)]).toEqual([130, []]);
});

test.skipIf(noReferenceData)("randomise on a real study", async () => {
  const [cwd, study] = [scratch(), (name) => reference("emotion-regulation-30", name)];
  const data = ["-i", study("contrasts.nii.gz"), "-m", study("mask.nii.gz")];
  expect(voxstat(["randomise", ...data, "-o", "DIR/emo", "-1", "-T", "-x", "-n", "100"], { cwd }).status).toBe(0);
  const names = fs.readdirSync(join(cwd, "DIR"));
  expect(names).toEqual(["tfce_corrp_", "", "vox_corrp_"].map((kind) => `emo_${kind}tstat1.nii.gz`));
  const peaks = await Promise.all(names.map(async (name) => largest((await readImage(join(cwd, "DIR", name))).data)));
  expect(peaks).toEqual([0.99, 7.254732, 0.99].map((peak) => expect.closeTo(peak, 5)));
});

test.skipIf(noReferenceData)("palm with a block tree", () => {
  const [out, cwd] = [scratch(), reference("palm-reference", "inputs")];
  const job = "palm -i y12.csv -d cont.csv -t cont_t.csv -eb tree_eb.csv -n 0 -o".split(" ");
  expect(voxstat([...job, join(out, "tree")], { cwd }).status).toBe(0);
  expect(fs.readFileSync(join(out, "tree_dat_tstat_fwep.csv"))).toEqual(
    fs.readFileSync(reference("palm-reference", "tree", "palm_dat_tstat_fwep.csv")),
  );
});
