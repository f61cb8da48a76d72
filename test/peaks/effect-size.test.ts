import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  mergeShards,
  peakEffectSize,
  peakErrors,
  permutationGlm,
  readResult,
  rft,
  runShard,
  simulateField,
  writeImage,
} from "voxstat";
import { seeded } from "../../examples/random.ts";
import { range, sum, transpose } from "../support/algebra.ts";
import { bits } from "../support/bits.ts";
import {
  BACKENDS,
  expectClose,
  expectRefusal,
  noReferenceData,
  ROOT,
  reference,
  scratchFolders,
  voxstat,
} from "../support/environment.ts";
import { fieldStudy, stepped, steps } from "../support/lattice.ts";
import { noiseRows, sheet, surfaceOf, vertexGraph } from "../support/meshes.ts";
import { correctedPeaks, linearModel, oneSample, overshoot, peaksOf } from "../support/reference-peak-effects.ts";

const scratch = scratchFolders();
const [SHAPE, SUBJECTS] = [[9, 8, 5], 22];
const study = fieldStudy(1, SHAPE, SUBJECTS, 0.9);
const { data, mask, rows } = study;
const { normal, uniform } = seeded(2);
const resamples = (count, subjects) =>
  range(count).map(() => range(subjects).map(() => Math.floor(subjects * uniform())));
const resamplesFrom = resamples(14, SUBJECTS);
const design = range(SUBJECTS).map(() => [normal(), normal(), 1]);
const neighbours = study.inside.map((own, v) =>
  own ? steps(2).flatMap((step) => stepped(v, step, SHAPE) ?? []) : undefined,
);
const locationOf = ({ i, j, k, vertex }, shape = SHAPE) => vertex ?? i + shape[0] * (j + shape[1] * k);
const column = (table, key) => table.map((row) => row[key]);
const codes = ({ warnings }) => column(warnings, "code");
const usual = { data, mask, oneSample: true, threshold: 2, draws: 30 };

function expectSamePeaks({ peaks }, expected) {
  expect(expected.length).toBeGreaterThan(1);
  expect(peaks.rows.map((row) => locationOf(row))).toEqual(column(expected, "location"));
  const tolerances = { statistic: 1e-10, circular: 1e-10, corrected: 1e-5, monteCarloError: 1e-5, draws: 0 };
  for (const [key, tolerance] of Object.entries(tolerances))
    expectClose(column(peaks.rows, key), column(expected, key), tolerance);
}

describe.each(BACKENDS)("%s equals the plain loop:", (backend) => {
  test.each([
    { threshold: 2 },
    { threshold: 1, tail: "lower" },
    { threshold: 2, tail: "both" },
    { threshold: 2, effect: "mean" },
    { threshold: 0.3, effect: "mean", peaksOf: "mean" },
  ])("one sample with %j", async (options) => {
    const result = await peakEffectSize({ data, mask, oneSample: true, resamplesFrom, backend, ...options });
    expectSamePeaks(result, correctedPeaks(rows, oneSample(options), neighbours, { resamplesFrom, ...options }));
  });

  test.each([
    { contrasts: [[1, -1, 0]], tail: "upper", threshold: 0.5 },
    { contrasts: [[1, 0, 0]], tail: "both", threshold: 1 },
    {
      contrasts: [
        [1, 0, 0],
        [0, 1, 0],
      ],
      fTests: [[1, 1]],
      threshold: 1,
    },
  ])("R² with %j", async (options) => {
    const result = await peakEffectSize({ data, mask, design, resamplesFrom, backend, ...options });
    const model = linearModel(design, options.contrasts);
    expectSamePeaks(result, correctedPeaks(rows, model, neighbours, { resamplesFrom, ...options }));
  });

  test("on a mesh", async () => {
    const [mesh, maps, options] = [sheet(9, 9, 1), noiseRows(3, SUBJECTS, 81), { threshold: 2.5, resamplesFrom }];
    const result = await peakEffectSize({ data: surfaceOf(maps), mesh, oneSample: true, backend, ...options });
    expectSamePeaks(result, correctedPeaks(maps, oneSample({}), vertexGraph(mesh).neighbours, options));
  });
});

test("curves whose resamples lack some ranks, or all variance", async () => {
  const curves = noiseRows(4, 8, 40);
  const options = { threshold: -9, resamplesFrom: [...resamples(20, 8), range(8).map(() => 3)] };
  const result = await peakEffectSize({ data: curves, oneSample: true, powerAlpha: 0.01, ...options });
  const beside = range(40).map((v) => [v - 1, v + 1].filter((other) => other >= 0 && other < 40));
  expectSamePeaks(result, correctedPeaks(curves, oneSample({}), beside, options));
  expect(result.peaks.rows[0].draws).toBe(20);
  expect(codes(result)).toEqual(["FEW_SUBJECTS", "FEW_PEAKS_IN_RESAMPLES"]);
});

test.each([6, 18, 26])("SciPy's peaks and sample sizes with connectivity %i", async (connectivity) => {
  const expected = JSON.parse(readFileSync(join(ROOT, "test/fixtures/effect-peaks.json"), "utf8"))[connectivity];
  const [shape, values] = [[8, 7, 6, 12], range(8 * 7 * 6 * 12).map((i) => 0.3 + Math.sin((i * i) % 10007))];
  const { peaks } = await peakEffectSize({
    data: { shape, data: values },
    oneSample: true,
    threshold: 3,
    connectivity,
    draws: 1,
  });
  expect(peaks.rows.map((row) => locationOf(row, shape))).toEqual(expected.voxels);
  expect(column(peaks.rows, "circularSubjects")).toEqual(expected.subjects);
});

test.each([
  [10, 1.0942416834],
  [20, 1.0417639491],
  [80, 1.009620536],
])("the small-sample factor of %i subjects", async (subjects, factor) => {
  const { peaks } = await peakEffectSize({ data: noiseRows(1, subjects, 20), oneSample: true, threshold: 1, draws: 1 });
  const [{ statistic, circular }] = peaks.rows;
  expectClose([statistic / Math.sqrt(subjects) / circular, overshoot(subjects)], [factor, factor], 1e-10);
});

test("a plateau counts once, and a shoulder not at all", async () => {
  const means = [1, 5, 5, 5, 1, 3, 3, 4, 1];
  const curves = [-1, 0, 1, 2, -2].map((noise) => means.map((own) => own + noise));
  const { peaks } = await peakEffectSize({ data: curves, oneSample: true, threshold: 2, draws: 20 });
  expect(column(peaks.rows, "i")).toEqual([1, 7]);
});

test("one pass gives d and the mean; `top`, threads, shards and the data's scale change nothing", async () => {
  const [whole, out] = [await peakEffectSize({ ...usual, threads: 1 }), scratch()];
  const ofMean = await peakEffectSize({ ...usual, effect: "mean" });
  expect(column(whole.peaks.rows, "correctedMean")).toEqual(column(ofMean.peaks.rows, "corrected"));
  expect((await peakEffectSize({ ...usual, top: 1 })).peaks.rows).toEqual(whole.peaks.rows.slice(0, 1));
  expect(bits((await peakEffectSize({ ...usual, threads: 3 })).peaks)).toBe(bits(whole.peaks));
  for (const shard of [2, 1]) await runShard("peakEffectSize", usual, { shard, shards: 2, out });
  expect(bits((await mergeShards(out, { data, mask })).peaks)).toBe(bits(whole.peaks));
  const scaled = await peakEffectSize({ ...usual, data: study.image(rows.flat().map((own) => 1e12 * own)) });
  expectClose(column(scaled.peaks.rows, "corrected"), column(whole.peaks.rows, "corrected"), 1e-6);
  expect((await peakEffectSize({ ...usual, seed: 1 })).peaks.rows[0].bias).not.toBe(whole.peaks.rows[0].bias);
});

test.each([
  ["halves", (i) => i < SUBJECTS / 2, { oneSample: true }, () => oneSample({})],
  ["alternate", (i) => i % 2 === 1, { design, contrasts: [0, 0, 1] }, (own) => linearModel(own, [[0, 0, 1]])],
])("splitting by %s finds peaks in one half and measures them in the other", async (by, finds, model, plain) => {
  const { split } = await peakEffectSize({ data, mask, ...model, threshold: 2, draws: 1 });
  const [first, second] = [true, false].map((side) => {
    const half = (all) => all.filter((_, i) => finds(i) === side);
    return transpose(half(rows)).map(plain(half(design)).fit);
  });
  const found = peaksOf(first, neighbours, "upper", split.threshold);
  expect([split.by, split.threshold > 2, found.length > 1]).toEqual([by, true, true]);
  expect(split.peaks.rows.map((row) => locationOf(row))).toEqual(found);
  expectClose(
    column(split.peaks.rows, "estimate"),
    found.map((v) => second[v].effect),
    1e-10,
  );
});

describe("the threshold", () => {
  const options = { data, mask, oneSample: true };
  const half = { ...options, data: study.image(rows.slice(0, SUBJECTS / 2).flat()) };

  test("by random fields is that of rft", async () => {
    const { threshold, thresholdBy } = await peakEffectSize({ ...options, draws: 1 });
    expect([threshold, thresholdBy]).toEqual([(await rft(options)).threshold, "rft"]);
    const { split } = await peakEffectSize({ ...options, fwhm: 30, draws: 1 });
    expect(split.threshold).toBe((await rft({ ...half, fwhm: 30 })).threshold);
  });

  test.each(BACKENDS)("by permutation is that of permutationGlm (%s)", async (backend) => {
    const more = { shuffles: 200, backend };
    const theirs = async (own) => (await permutationGlm({ ...own, ...more })).contrasts.at(-1).pointwise.threshold;
    const ours = (own) => peakEffectSize({ ...own, ...more, thresholdBy: "permutation", draws: 1 });
    const ofF = {
      data,
      mask,
      design,
      contrasts: [
        [1, 0, 0],
        [0, 1, 0],
      ],
      fTests: [[1, 1]],
    };
    const { threshold, split } = await ours(options);
    expectClose(
      [threshold, split.threshold, (await ours(ofF)).threshold],
      [await theirs(options), await theirs(half), await theirs(ofF)],
      1e-8,
    );
  });

  test("is by permutation where the data are not smooth", async () => {
    const zigzags = noiseRows(1, 24, 30).map((row) => row.map((own, v) => own - (row[v - 1] ?? 0)));
    expect((await peakEffectSize({ data: zigzags, oneSample: true, draws: 1 })).thresholdBy).toBe("permutation");
  });

  test("by simulation has its error rate on independent t fields", async () => {
    const curves = noiseRows(5, 20, 200);
    const { threshold } = await peakEffectSize({
      data: curves,
      oneSample: true,
      thresholdBy: "simulation",
      fwhm: 6,
      shuffles: 4000,
      draws: 1,
    });
    const { maxima } = await simulateField({
      shape: [200],
      fwhm: 6,
      field: "t",
      df: 19,
      count: 4000,
      keepFields: false,
      seed: 9,
    });
    // Three standard errors of the two simulations together.
    expect(Math.abs(maxima.filter((own) => own > threshold).length / 4000 - 0.05)).toBeLessThan(0.015);
  });
});

test("errors against a truth, pooled and by rank", async () => {
  const truth = range(360).map((v) => v / 1000);
  const [first, second] = await Promise.all(
    [0, 1].map((seed) => peakEffectSize({ ...usual, seed, truth: study.image(truth) })),
  );
  const errors = ({ peaks }) => peaks.rows.map((row) => row.corrected - truth[locationOf(row)]);
  const [own, mean] = [errors(first), (values) => sum(values) / values.length];
  const { peaks, bias, sd, rmse } = first.errors.rows.find(({ method }) => method === "corrected");
  const squares = mean(own.map((error) => error * error));
  expectClose(
    [peaks, bias, rmse, sd],
    [own.length, mean(own), Math.sqrt(squares), Math.sqrt(squares - mean(own) ** 2)],
    1e-6,
  );
  const ranked = peakErrors([first, second], { byRank: true }).rows.filter(({ method }) => method === "corrected");
  expectClose(
    column(ranked, "bias"),
    own.map((error, rank) => (error + errors(second)[rank]) / 2),
    1e-6,
  );
  expect(() => peakErrors([{ peaks: { columns: [] } }])).toThrow(/`truth`/);
});

test("no peak gives empty tables and a report", async () => {
  const folder = scratch();
  const [file, out] = [join(folder, "data.nii"), join(folder, "out")];
  await writeImage({ ...data, data: Float32Array.from(data.data) }, file);
  const { status, stderr } = voxstat([
    "peak-effect-size",
    "--data",
    file,
    "--one-sample",
    "--threshold",
    "50",
    "--out",
    out,
  ]);
  expect(status, stderr).toBe(0);
  const { peaks, split, powerCurve } = await readResult(out);
  expect([peaks.rows, split.peaks.rows, powerCurve.rows]).toEqual([[], [], []]);
  expect(peaks.columns).toEqual(expect.arrayContaining(["x", "y", "z", "statistic", "circular", "corrected"]));
});

test("a correction that passes 0 is noted and implies no sample size", async () => {
  const { peaks } = await peakEffectSize({
    data: noiseRows(6, SUBJECTS, 3000),
    design,
    contrasts: [1, 0, 0],
    threshold: 0.5,
    draws: 30,
  });
  const negative = peaks.rows.filter(({ corrected }) => corrected < 0);
  expect(negative.length).toBeGreaterThan(0);
  expect(negative.filter(({ note, subjects }) => note !== "no effect left" || subjects !== null)).toEqual([]);
});

test("a study too small to split is still corrected", async () => {
  const result = await peakEffectSize({ data: noiseRows(1, 5, 30), oneSample: true, threshold: 1, draws: 20 });
  expect([result.split, codes(result).includes("NO_SPLIT"), result.peaks.rows.length > 0]).toEqual([
    undefined,
    true,
    true,
  ]);
});

const linear = { oneSample: false, design, contrasts: [1, 0, 0] };
test.each([
  [{ data: noiseRows(1, 2, 30), mask: undefined }, "INVALID_DATA", /at least 3 subjects/],
  [
    { ...linear, data: study.image(rows.slice(0, 3).flat()), design: design.slice(0, 3) },
    "INVALID_DESIGN",
    /No degrees/,
  ],
  [{ ...linear, design: design.map(([x]) => [x, x, 1]) }, "INVALID_CONTRAST", /cannot be estimated/],
  [{ ...linear, design: design.map(([x], i) => [x, Number(i === 4), 1]) }, "INVALID_DESIGN", /row 5.*leverage/],
  [{ ...linear, effect: "cohensD" }, "INVALID_OPTION", /`oneSample`/],
  [{ truth: { shape: [4, 4, 4], data: range(64) } }, "GRID_MISMATCH", /truth/],
  [{ draws: 0 }, "INVALID_OPTION", /`draws`/],
  [{ power: 0.01 }, "INVALID_OPTION", /`power` must be above/],
  [{ power: 1 }, "INVALID_OPTION", /`power`/],
  [{ thresholdBy: "rft" }, "INVALID_OPTION", /not both/],
  [{ fwhm: 6 }, "INVALID_OPTION", /smooths nothing/],
  [{ peaksOf: "mean", threshold: undefined }, "INVALID_OPTION", /need a `threshold`/],
  [{ resamplesFrom: [range(SUBJECTS).map((i) => i + 1)] }, "INVALID_OPTION", /from 0 to 21/],
  [{ data: surfaceOf(noiseRows(1, 8, 30)), mask: undefined }, "INVALID_OPTION", /`mesh`/],
])("refusal %#", (options, code, message) => expectRefusal(peakEffectSize({ ...usual, ...options }), code, message));

test.skipIf(noReferenceData)("the emotion-regulation study has its known peaks", async () => {
  const [data, mask] = ["contrasts.nii.gz", "mask.nii.gz"].map((name) => reference("emotion-regulation-30", name));
  const { peaks } = await peakEffectSize({ data, mask, oneSample: true, threshold: 5, draws: 2000 });
  const [{ i, j, k, statistic, circular, corrected }] = peaks.rows;
  expect([peaks.rows.length, i, j, k, statistic.toFixed(4), circular.toFixed(3)]).toEqual([
    10,
    21,
    40,
    23,
    "7.2547",
    "1.290",
  ]);
  expect(Math.abs(corrected - 0.585)).toBeLessThan(0.03);
});
