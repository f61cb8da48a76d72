import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { permutationGlm, readImage, streamingGlm, valuesOf, writeImage } from "voxstat";
import { range, transpose } from "../support/algebra.ts";
import {
  BACKENDS,
  expectClose,
  expectRefusal,
  noReferenceData,
  ROOT,
  reference,
  scratchFolders,
} from "../support/environment.ts";
import { cohort, expectSameFit, mapsOf, plainFit, volumes } from "./cohort.ts";

const folder = scratchFolders();
const { data, covariates, design } = cohort();
const contrasts = [
  [0, 1, 0, 0],
  [0, 0, 1, 0],
];
const plain = (rows, contrast, key) => transpose(data).map((values) => plainFit(values, rows, contrast)[key]);

describe.each(BACKENDS)("%s", (backend) => {
  test("equals least squares on the subjects present", async () => {
    const result = await streamingGlm({ data, design, contrasts, fTests: [1, 1], minCount: 10, backend });
    for (const key of ["count", "mean", "sd", "cohensD", "df", "residualSd"])
      expectClose(result[key], plain(design, contrasts, key), 1e-10);
    expectClose(
      transpose(result.coefficients.map((map) => [...map])).flat(),
      plain(design, contrasts, "coefficients").flat(),
      1e-10,
    );
    const [, second, both] = result.contrasts;
    expectClose(second.effect, plain(design, [contrasts[1]], "effect"), 1e-10);
    expectClose(second.statistic, plain(design, [contrasts[1]], "t"), 1e-10);
    expectClose(second.partialR2, plain(design, [contrasts[1]], "partialR2"), 1e-10);
    expectClose(both.statistic, plain(design, contrasts, "f"), 1e-10);
    expectClose(both.partialR2, plain(design, contrasts, "partialR2"), 1e-10);
    expect([both.numeratorDf, second.tail]).toEqual([2, "upper"]);
  });
});

test("t, F, z and p equal those of statsmodels", async () => {
  const { data, design, expected } = JSON.parse(readFileSync(join(ROOT, "test/fixtures/streaming.json"), "utf8"));
  const study = {
    data,
    design,
    contrasts: [
      [0, 1, 0],
      [0, 0, 1],
    ],
    fTests: [1, 1],
    minCount: 5,
  };
  for (const tail of ["upper", "lower", "both"]) {
    const [t, , f] = (await streamingGlm({ ...study, tail })).contrasts;
    const ours = { t: t.statistic, se: t.standardError, z: t.z, [tail]: t.p, f: f.statistic, pF: f.p };
    for (const [key, values] of Object.entries(ours)) expectClose(values, expected[key], 1e-8, 0);
  }
});

test("a design may lack an intercept, or have dependent columns", async () => {
  const bare = design.map((row) => row.slice(1));
  const result = await streamingGlm({ data, design: bare, contrasts: [0, 0, 1], minCount: 10 });
  expectClose(result.contrasts[0].statistic, plain(bare, [[0, 0, 1]], "t"), 1e-10);
  const wide = design.map((row) => [...row, 1 - row[1] - row[2]]);
  const { contrasts: own, warnings } = await streamingGlm({
    data,
    design: wide,
    contrasts: [0, 1, 0, 0, -1],
    minCount: 10,
  });
  expectClose(own[0].statistic, plain(design, [contrasts[0]], "t"), 1e-10);
  expect([...result.warnings, ...warnings].map(({ code }) => code)).toEqual(["NO_INTERCEPT", "RANK_DEFICIENT"]);
});

test("one pass loses nothing to a mean that is 10⁸ times the spread", async () => {
  const far = await streamingGlm({ data: cohort(40, 6, 1e8).data, design, contrasts, minCount: 10 });
  expectClose(far.sd, plain(design, contrasts, "sd"), 1e-7);
  expectClose(far.contrasts[0].statistic, plain(design, [contrasts[0]], "t"), 1e-6);
});

test.each([
  { formula: "~ site * age", test: "age" },
  { formula: "~ site:age + log(age)", test: "site:age" },
  { formula: "~ site + ns(age, 3)", test: "age" },
  { formula: "~ age", oneSample: true },
  { group: "site", levels: ["A", "C"], reference: "C" },
])("states %o as the permutation GLM does", async (model) => {
  const study = { data: data.map(([first]) => [first]), covariates, ...model };
  const [ours, theirs] = [await streamingGlm(study), await permutationGlm({ ...study, shuffles: 10 })];
  expect([ours.design, ours.contrasts[0].name]).toEqual([theirs.design, theirs.contrasts[0].name]);
  expectClose(ours.contrasts[0].statistic, theirs.contrasts[0].statistic, 1e-9);
});

test("NaN, zeros and subjects' masks mark the same gaps, in one file or many", async () => {
  const filled = (value) => data.map((row) => row.map((own) => (Number.isNaN(own) ? value : own)));
  const [at, present] = [folder(), data.map((row) => row.map((own) => Number(!Number.isNaN(own))))];
  const files = range(data.length).map((i) => join(at, `${i}.nii.gz`));
  for (const [i, row] of filled(7).entries()) await writeImage(volumes([row]), files[i]);
  const expected = await streamingGlm({ data: volumes(data), minCount: 10 });
  expectClose(expected.cohensD.data, plain(design, contrasts, "cohensD"), 1e-6);
  for (const study of [{ data: volumes(filled(0)) }, { data: files, subjectMasks: volumes(present) }])
    expect(mapsOf(await streamingGlm({ ...study, minCount: 10 }))).toEqual(mapsOf(expected));
  expect((await streamingGlm({ data: volumes(filled(0)), zeros: "data" })).count.data).toEqual(
    new Float32Array(6).fill(40),
  );
  writeFileSync(files[30], readFileSync(files[30]).subarray(0, -6));
  await expectRefusal(streamingGlm({ data: files }), "INVALID_FILE", /30\.nii\.gz: the gzip stream/);
});

test("leaves out locations with too few subjects, a lost group or no variance, and counts them", async () => {
  const rows = data.map(([y], i) => [y, i < 9 ? y : Number.NaN, covariates[i].site === "C" ? Number.NaN : y, 3, y, 0]);
  const mask = volumes([[1, 1, 1, 1, 0, 1]]);
  const result = await streamingGlm({ data: volumes(rows), mask, covariates, group: "site", minCount: 10 });
  expect([...result.mask.data]).toEqual([1, 0, 0, 0, 0, 0]);
  expect([...result.count.data]).toEqual([40, 9, 33, 40, 0, 0]);
  expect([...result.contrasts[0].p.data.slice(1)]).toEqual([1, 1, 1, 1, 1]);
  expect(result.warnings[0].message).toMatch(/the 4 locations.*1 have fewer than 10.*1 lack.*1 have no residual/);
});

test("the minimum count is 100, or all subjects", async () => {
  expect(await streamingGlm({ data })).toMatchObject({ minCount: 40, locations: 1 });
  expect(await streamingGlm({ data: cohort(150).data })).toMatchObject({ minCount: 100, locations: 6 });
});

test("the result depends neither on the threads nor on the subjects' order", async () => {
  const large = cohort(300, 30);
  const study = { ...large, design: undefined, formula: "~ site + age", test: "site" };
  const one = await streamingGlm({ ...study, threads: 1 });
  expect(mapsOf(await streamingGlm({ ...study, threads: 3 }))).toEqual(mapsOf(one));
  expectSameFit(
    await streamingGlm({ ...study, data: large.data.toReversed(), covariates: large.covariates.toReversed() }),
    one,
  );
});

test.each([
  [{ data: undefined }, "INVALID_OPTION", /Give `data`/],
  [{ minCount: 41 }, "INVALID_DATA", /only 40 subjects/],
  [{ data: data.slice(0, 1) }, "INVALID_DESIGN", /No degrees of freedom/],
  [{ design: design.slice(1), contrasts }, "SIZE_MISMATCH", /`design` has 39 subjects/],
  [
    { design: design.map((row) => [...row, row[3]]), contrasts: [0, 0, 0, 1, 0] },
    "INVALID_CONTRAST",
    /cannot be estimated/,
  ],
  [{ subjectMasks: data.slice(1) }, "SIZE_MISMATCH", /`subjectMasks` has 39/],
  [{ subjectMasks: data.map((row) => row.slice(1)) }, "SIZE_MISMATCH", /subject's mask/],
  [{ covariates: covariates.slice(1), group: "site" }, "SIZE_MISMATCH", /39 rows/],
  [{ data: volumes(data.map((row) => row.map(() => 0))) }, "INVALID_DATA", /No subject has data/],
  [{ data: data.map(() => [2]) }, "INVALID_DATA", /no residual variance/],
  [{ data: range(3).map(() => new Float64Array(9000)), memory: 1e5 }, "OUT_OF_MEMORY", /needs about/],
])("refusal %#", (options, code, message) => expectRefusal(streamingGlm({ data, ...options }), code, message));

test.skipIf(noReferenceData)("emotion regulation: the top peak, and a regression", async () => {
  const [data, mask, covariates] = ["contrasts.nii.gz", "mask.nii.gz", "covariates.csv"].map((name) =>
    reference("emotion-regulation-30", name),
  );
  const [mean, image] = [await streamingGlm({ data, mask }), await readImage(data)];
  const [size, peak] = [image.data.length / 30, 21 + image.shape[0] * (40 + image.shape[1] * 23)];
  expect(valuesOf(mean.contrasts[0].statistic)[peak]).toBeCloseTo(7.2547, 3);
  expect(valuesOf(mean.cohensD)[peak]).toBeCloseTo(7.2547 / Math.sqrt(30), 4);
  const { design, contrasts } = await streamingGlm({ data, mask, covariates, test: "reappraisal_success" });
  const values = range(30).map((i) => image.data[i * size + peak]);
  const { partialR2 } = plainFit(values, design.rows.map(Object.values), [[0, 1]]);
  expect(valuesOf(contrasts[0].partialR2)[peak]).toBeCloseTo(partialR2, 6);
});

test("a list may mix types of voxel, and files of one map and of several", async () => {
  const [at, rows] = [folder(), range(12).map((i) => range(6).map((v) => 1 + ((i * i + 3 * v) % 11)))];
  const files = [];
  for (const [i, type] of [Int16Array, Float64Array, Uint8Array, Float32Array, Int32Array, Int16Array].entries()) {
    const image = volumes(rows.slice([0, 1, 4, 5, 6, 11][i], [1, 4, 5, 6, 11, 12][i]));
    files.push(join(at, `${i}.nii`));
    await writeImage({ ...image, data: type.from(image.data) }, files[i]);
  }
  expectSameFit(await streamingGlm({ data: files }), await streamingGlm({ data: volumes(rows) }));
});
