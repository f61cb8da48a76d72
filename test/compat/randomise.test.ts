/** Each flag and file of `voxstat randomise` against the SDK call that it stands for. */
import * as fs from "node:fs";
import { gzipSync } from "node:zlib";
import { afterEach, expect, test, vi } from "vitest";
import { valuesOf } from "voxstat";
import { randomise } from "../../ts/cli/compat/randomise.ts";
import { rowsOf } from "../../ts/data/table.ts";
import { expectRefusal } from "../support/environment.ts";
import { standIn } from "../support/stand-ins.ts";

const { at, run, sdk } = standIn(randomise, "out");
const DATA = "-i @a -m @mask";
const MODEL = `${DATA} -d @design.mat -t @design.con`;
const JOB = `${MODEL} -n 40`;
const TFCE = { tfce: true, tfceMode: "randomise" };
const oneMinus = (p) => 1 - p;
afterEach(() => vi.unstubAllEnvs());

test("writes every file, with 1 − p inside the mask and 0 outside", async () => {
  const out = await run(`${JOB} -f @design.fts -x -T -c 1.5 -C 2 -F 2.5 -S 3 --uncorrp -R -N -P --glm_output`);
  const common = { fTests: at("design.fts"), ...TFCE, tfceP: true, saveShuffles: true, estimates: true };
  const first = await sdk({ ...common, clusterThreshold: 1.5, clusterThresholdF: 2.5 });
  const second = await sdk({ ...common, clusterThreshold: 2, clusterThresholdF: 3 });
  const seen = [];
  const map = (name, ...rest) => seen.push(name) && out.expectMap(name, ...rest);
  const text = (name, lines) => seen.push(name) && expect(out.text(name)).toBe(`${lines.join("\n")}\n`);

  for (const [i, label] of ["tstat1", "tstat2", "fstat1"].entries()) {
    const { statistic, pointwise, tfce, clusterExtent, shuffles, effect, standardError } = first.contrasts[i];
    const tests = { vox: pointwise, tfce, clustere: clusterExtent, clusterm: second.contrasts[i].clusterMass };
    await map(label, statistic);
    text(
      `perm_${label}.txt`,
      rowsOf(shuffles.rows).map((row) => row.join(" ")),
    );
    for (const [name, own] of Object.entries(tests)) {
      await map(`${name}_corrp_${label}`, own.pFwe, oneMinus);
      text(`${name}_corrp_${label}.txt`, own.nullMaxima);
      if (name !== "vox") await map(`${name}_${label}`, own.statistic);
      if (!name.startsWith("cluster")) await map(`${name}_p_${label}`, own.p, oneMinus);
    }
    if (label === "fstat1") continue;
    await map(`glm_cope_${label}`, effect);
    await map(`glm_varcope_${label}`, standardError, (error) => error ** 2);
    await map(`glm_sigmasqr_${label}`, first.fits[0].residualVariance);
    const pe = await out.image(`glm_pe_${label}`);
    seen.push(`glm_pe_${label}`);
    expect([pe.shape, [...pe.data]]).toEqual([
      [7, 6, 5, 3],
      first.fits[0].coefficients.flatMap((one) => [...valuesOf(one)]),
    ]);
  }
  expect(out.names).toEqual(seen.sort());
  const best = await out.image("tfce_corrp_tstat1");
  expect([Math.max(...best.data), best.intent]).toEqual([Math.fround(1 - 1 / 40), undefined]);
});

test.each([
  [`${DATA} -1 -T`, () => ({ oneSample: true, shuffles: 5000 })],
  [`${JOB} -1 -T`, () => ({ shuffleBy: "flip" })],
  [`${JOB} -T --seed=3`, () => ({ seed: 3 })],
  [`${JOB} -T --seed 4 --threads=1 --backend wasm`, () => ({ seed: 4, backend: "wasm" })],
  [`${JOB} -DT`, () => ({ demean: true })],
  [`${JOB} --T2`, () => ({ tfceExtent: 1, tfceConnectivity: 26 })],
  [
    `${JOB} -T --tfce_H=1 --tfce_E=2 --tfce_C=18 --tfce_D=0.3`,
    () => ({ tfceHeight: 1, tfceExtent: 2, tfceConnectivity: 18, tfceStep: 0.3 }),
  ],
  [`${JOB} -T --twopass`, () => ({ nonstationary: true })],
  [`${JOB} -T -v 2`, () => ({ varianceFwhm: 4.709640090061899 })],
  [`${JOB} -T -v 0 --norcmask`, () => ({})],
  [`${MODEL} -T -n 0 -e @pairs.grp`, () => ({ shuffles: 0, blocks: at("pairs.grp") })],
  [`${JOB} -T -e @neighbours.grp --permuteBlocks`, () => ({ blocks: at("neighbours.grp"), blockMode: "whole" })],
  [`${JOB} -T --vxl=2,3 --vxf=@b,@c`, () => ({ voxelwise: [at("b.nii.gz"), at("c.nii")], voxelwiseColumns: [1, 2] })],
])("%s", async (line, options) => {
  const [out, { contrasts }] = [await run(line), await sdk({ ...TFCE, ...options() })];
  const labels = contrasts.map((_, i) => `tstat${i + 1}`);
  expect(out.names).toEqual([...labels.map((label) => `tfce_corrp_${label}`), ...labels]);
  await out.expectMap("tstat1", contrasts[0].statistic);
  await out.expectMap("tfce_corrp_tstat1", contrasts[0].tfce.pFwe, oneMinus);
});

test("-c is for t and -F for F, and -v leaves F alone", async () => {
  const fTests = at("design.fts");
  const out = await run(`${JOB} -f @design.fts -c 2 -v 2`);
  expect(out.names).toEqual(["clustere_corrp_tstat1", "clustere_corrp_tstat2", "fstat1", "tstat1", "tstat2"]);
  await out.expectMap("fstat1", (await sdk({ fTests })).contrasts[2].statistic);

  const only = await run(`${JOB} -f @design.fts --fonly -F 3 -S 3 -c 2`);
  expect(only.names).toEqual(["clustere_corrp_fstat1", "clusterm_corrp_fstat1", "fstat1"]);
  expect(only.warnings).toContain("-c is for t contrasts");
  const { contrasts } = await sdk({ fTests, clusterThreshold: 3 });
  await only.expectMap("clusterm_corrp_fstat1", contrasts[2].clusterMass.pFwe, oneMinus);
});

test("-q counts without reading the data, and writes nothing", async () => {
  const header = fs.readFileSync(at("c.nii")).subarray(0, 352);
  fs.writeFileSync(
    at("header.nii.gz"),
    gzipSync(Buffer.concat([header, fs.readFileSync(at("a.nii.gz")).subarray(0, 1000)])),
  );
  expect(await run("-i @header -1 -q")).toMatchObject({
    names: [],
    stdout: "4096 sign-flips required for exhaustive test of t-test 1",
  });
  const { stdout } = await run(`${MODEL} -f @design.fts -e @pairs.grp -q`);
  expect(stdout.split("\n")).toEqual(
    ["t-test 1", "t-test 2", "f-test 1"].map((name) => `64 permutations required for exhaustive test of ${name}`),
  );
});

test("follows FSLOUTPUTTYPE, and names the flags that do nothing", async () => {
  vi.stubEnv("FSLOUTPUTTYPE", "NIFTI");
  const { names, warnings, stdout } = await run(`${JOB} --tfce_H=1 --quiet`);
  expect([names, stdout]).toEqual([["tstat1.nii", "tstat2.nii"], ""]);
  expect(warnings).toMatch(/--tfce_H has no effect without -T or --T2.*No p-values are written/s);
});

test.each([
  [`${JOB} --film`, "INVALID_OPTION", /does not support --film/],
  [`${JOB} -TZ`, "INVALID_OPTION", /does not support -TZ/],
  [`${JOB} --uncorp`, "INVALID_OPTION", /Did you mean "--uncorrp"/],
  [`${JOB} stray`, "INVALID_OPTION", /"stray" belongs to no flag/],
  [`${JOB} -n 50`, "INVALID_OPTION", /-n is given twice/],
  [`${JOB} -c -1`, "INVALID_OPTION", /-c must be followed by <t>/],
  [`${MODEL} -n many`, "INVALID_OPTION", /-n takes a number, not "many"/],
  [`${MODEL} -n 2.5`, "INVALID_OPTION", /^-n must be a whole number/],
  [`${JOB} --vxl=4 --vxf=@b`, "INVALID_OPTION", /--vxl .* from 1 to 3, not 4/],
  [`${JOB} --vxl=2,3 --vxf=@b`, "INVALID_OPTION", /equally many/],
  [`${DATA} -1 -D`, "INVALID_OPTION", /cannot use -D with -1/],
  [`${DATA} -d @design.mat`, "INVALID_OPTION", /-d needs -t/],
  [DATA, "INVALID_OPTION", /give -d and -t, or -1/],
  ["-1", "INVALID_OPTION", /-i is required/],
  ["-i @absent -1", "FILE_NOT_FOUND", /absent: no such file/],
  [`${JOB} -e @groups.grp`, "INVALID_BLOCKS", /leave out -e.*add --permuteBlocks/],
])("refuses %s", (line, code, message) => expectRefusal(run(line), code, message));
