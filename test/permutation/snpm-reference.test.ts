/** The permutation GLM against the ground truth that SnPM's developers publish. Every case is exhaustive. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { permutationGlm, readImage, valuesOf } from "voxstat";
import { BACKENDS, expectClose, noReferenceData, reference } from "../support/environment.ts";

const CASES = [
  ["onesample_1", 32, {}],
  ["onesample_cluster_predefined", 32, { clusterThreshold: 1.5332062699, connectivity: 18 }],
  ["twosample_1", 20, {}],
  ["twosample_unbalanced", 15, {}],
  ["multisubsimpleregression_1", 24, {}],
  ["multisubpaired2cond_1", 32, { blocks: [1, 1, 2, 2, 3, 3, 4, 4, 5, 5] }],
  ["ANOVAbetween_1", 90, { fTests: [1, 1], fOnly: true }],
] as const;

/** Maps are f32. */
const ROUNDING = 2 ** -24 + 1e-12;
const ascending = (values) => Float64Array.from(values).sort();
const rowsIn = (path) =>
  readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(",").map(Number));

async function stored(name) {
  const file = (base) => reference("snpm-reference", name, base);
  const map = async (base) => (await readImage(file(`${base}.nii.gz`))).data;
  const pMap = async (base) => (await map(base)).map((logP) => 10 ** -logP);
  const maxima = (base) => ascending(rowsIn(file(base)).map(([first]) => first));
  return {
    model: { data: file("input.nii.gz"), design: file("design.csv"), contrasts: file("contrast.csv"), shuffles: 0 },
    statistic: await map("stat"),
    p: await pMap("logp"),
    pFwe: await pMap("logp_fwe"),
    pFdr: await pMap("logp_fdr"),
    maxima: maxima("max_null.csv"),
    clusterMaxima: () => maxima("max_cluster_null.csv"),
  };
}

const mapsOf = ({ statistic, pointwise: { p, pFwe, pFdr, nullMaxima } }) => ({
  statistic: valuesOf(statistic),
  p: valuesOf(p),
  pFwe: valuesOf(pFwe),
  pFdr: valuesOf(pFdr),
  maxima: ascending(nullMaxima),
});

function expectSame(actual, expected, tolerance) {
  for (const key of ["statistic", "maxima"]) expectClose(actual[key], expected[key], tolerance);
  for (const key of ["p", "pFwe", "pFdr"]) expectClose(actual[key], expected[key], ROUNDING, 0);
}

describe.skipIf(noReferenceData).each(BACKENDS)("%s", (backend) => {
  test.each(CASES)("%s", async (name, count, options) => {
    const snpm = await stored(name);
    const [ours] = (await permutationGlm({ ...snpm.model, ...options, backend, threads: 1 })).contrasts;
    expect(ours.shuffles).toMatchObject({ run: count, exhaustive: true });
    // Relabelling three groups leaves F as it is, so counts are multiples of six. SnPM loses some of these ties.
    if (ours.type === "F") snpm.p = snpm.p.map((p) => (6 * Math.ceil(Math.round(p * count) / 6)) / count);
    expectSame(mapsOf(ours), snpm, ROUNDING);
    if (options.clusterThreshold) expect(ascending(ours.clusterExtent.nullMaxima)).toEqual(snpm.clusterMaxima());
  });

  test.each([
    ["onesample_var", 32],
    ["twosample_var", 20],
  ])("%s, a pseudo-t", async (name, count) => {
    const snpm = await stored(name);
    const [ours] = (await permutationGlm({ ...snpm.model, varianceFwhm: 6, varianceKernel: "interpolated", backend }))
      .contrasts;
    expect(ours.shuffles).toMatchObject({ run: count, exhaustive: true });
    expectSame(mapsOf(ours), snpm, 1e-5);
  });
});
