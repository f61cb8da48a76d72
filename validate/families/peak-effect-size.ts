/** The bias of circular, corrected and split estimates in the simulations of Davenport and Nichols (2020). */
import {
  type Image,
  type PeakEffectSizeOptions,
  type PeakEffectSizeResult,
  type PeakErrors,
  peakEffectSize,
  peakErrors,
  simulateField,
} from "voxstat";
import { seeded } from "../../examples/random.ts";
import { indices } from "../../ts/data/frame.ts";
import type { Check } from "../check.ts";

const [SHAPE, RUNS, POOL, MOST_SUBJECTS] = [[91, 109, 91], 50, 150, 100];
const VOXELS = SHAPE[0] * SHAPE[1] * SHAPE[2];
const CORNERS = [19, 70].flatMap((x) => [19, 88].flatMap((y) => [19, 70].flatMap((z) => [x, y, z])));
const SLOPE = 0.5822;

type Tables = Pick<PeakEffectSizeResult, "peaks" | "split">;

/** The bias and RMSE of the circular, the corrected and the split estimate. */
const PUBLISHED = {
  "d of 0.5, N = 50": [0.492, 0.5, 0.052, 0.091, 0.018, 0.217],
  "d of 0.7, N = 50": [0.38, 0.399, 0.027, 0.091, 0.019, 0.23],
  "Mean of 0.5 at peaks of t, N = 50": [0.333, 0.346, 0.127, 0.158, 0.005, 0.204],
  "Means of 2 and 4, N = 50": [0.23, 0.254, 0.065, 0.124, 0.002, 0.2],
  "R² of 0.253, N = 50": [0.306, 0.311, 0.111, 0.124, 0.022, 0.14],
  "R² of 0.253, N = 100": [0.189, 0.195, 0.05, 0.067, 0.011, 0.1],
};
/** The published peaks per run in the last of these. */
const PUBLISHED_PEAKS = 28;

async function spheres(sphereCentres: number[], sphereHeight: number[]): Promise<Image> {
  const { mean } = await simulateField({ shape: SHAPE, sphereCentres, sphereHeight, sphereRadius: 10, sphereFwhm: 6 });
  return mean as Image;
}

const mapped = (image: Image, change: (value: number) => number): Image => ({
  ...image,
  data: (image.data as Float32Array).map(change),
});

/** The means that come with Cohen's d. With unit noise their truth is the same. */
function meansOf({ peaks, split }: Tables): Tables {
  const rows = peaks.rows.map((row) => ({
    ...row,
    circular: Number(row.circularMean),
    corrected: Number(row.correctedMean),
  }));
  const halves = split?.peaks.rows.map((row) => ({ ...row, estimate: Number(row.mean) })) ?? [];
  return { peaks: { ...peaks, rows }, split: split && { ...split, peaks: { ...split.peaks, rows: halves } } };
}

function check(design: string, { method, peaks, bias, rmse }: PeakErrors, published: number[]): Check {
  const [ours, tolerance] = [[bias ?? Number.NaN, rmse ?? Number.NaN], method === "split" ? 0.06 : 0.02];
  const pair = (values: number[]): string => values.map((value) => value.toFixed(3)).join(" / ");
  return {
    what: `${design}: ${method} (${peaks} peaks)`,
    published: pair(published),
    ours: pair(ours),
    tolerance: `± ${tolerance}`,
    passed: ours.every((value, i) => Math.abs(value - published[i]) <= tolerance),
  };
}

export async function* validate(): AsyncGenerator<Check> {
  const nine = await spheres([44.5, 53.5, 44.5, ...CORNERS], [1]);
  const three = await spheres([19, 29, 19, 39, 69, 39, 39, 69, 69], [2, 4, 4]);
  const pool = (await simulateField({ shape: SHAPE, fwhm: 3, count: POOL })).fields?.data as Float32Array;
  const [{ normal, uniform }, values] = [seeded(1), new Float32Array(MOST_SUBJECTS * VOXELS)];
  const [order, signs, x] = [indices(POOL), indices(POOL), indices(MOST_SUBJECTS)];

  function drawSubjects(): void {
    for (const i of indices(MOST_SUBJECTS)) {
      const other = i + Math.floor(uniform() * (POOL - i));
      [order[i], order[other], signs[i], x[i]] = [order[other], order[i], uniform() < 0.5 ? -1 : 1, normal()];
    }
  }
  function study(subjects: number, signal: Image, weight: (subject: number) => number): Image {
    const mean = signal.data as Float32Array;
    for (const i of indices(subjects)) {
      const [noise, into] = [pool.subarray(order[i] * VOXELS), values.subarray(i * VOXELS)];
      const [sign, factor] = [signs[i], weight(i)];
      for (let v = 0; v < VOXELS; v++) into[v] = sign * noise[v] + factor * mean[v];
    }
    return { ...signal, shape: [...SHAPE, subjects], data: values.subarray(0, subjects * VOXELS) };
  }
  const oneSample = (signal: Image, height: number) => ({ data: study(50, signal, () => height), oneSample: true });
  const regression = (subjects: number, slope: number) => ({
    data: study(subjects, nine, (i) => slope * x[i]),
    design: x.slice(0, subjects).map((own) => [own, 1]),
    contrasts: [1, 0],
    fTests: [1],
    split: "halves" as const,
  });
  async function thresholds(options: PeakEffectSizeOptions): Promise<{ threshold: number; splitThreshold?: number }> {
    const { threshold, split } = await peakEffectSize({ ...options, draws: 1 });
    return { threshold, splitThreshold: split?.threshold };
  }

  drawSubjects();
  const ofT = await thresholds({ ...oneSample(nine, 0), thresholdBy: "simulation", fwhm: 3 });
  const ofF50 = await thresholds({ ...regression(50, 0), thresholdBy: "permutation" });
  const ofF100 = await thresholds({ ...regression(100, 0), thresholdBy: "permutation" });
  const what = "The simulated threshold of t, N = 50";
  yield { what, published: "about 6.10", ours: ofT.threshold.toFixed(2), tolerance: "" };

  const [half, seventenths] = [0.5, 0.7].map((height) => mapped(nine, (own) => height * own));
  const rSquared = mapped(nine, (own) => 1 - 1 / (1 + (SLOPE * own) ** 2));
  const runs: Tables[][] = [];
  for (const seed of indices(RUNS)) {
    const tables = async (options: PeakEffectSizeOptions): Promise<Tables> => {
      const { peaks, split } = await peakEffectSize({ ...options, draws: 100, seed });
      return { peaks, split };
    };
    drawSubjects();
    const weak = await tables({ ...oneSample(nine, 0.5), ...ofT, truth: half });
    runs.push([
      weak,
      await tables({ ...oneSample(nine, 0.7), ...ofT, truth: seventenths }),
      meansOf(weak),
      await tables({ ...oneSample(three, 1), peaksOf: "mean", threshold: 2, truth: three }),
      await tables({ ...regression(50, SLOPE), ...ofF50, truth: rSquared }),
      await tables({ ...regression(100, SLOPE), ...ofF100, truth: rSquared }),
    ]);
    console.error(`Run ${seed + 1} of ${RUNS}`);
  }
  const designs = Object.entries(PUBLISHED);
  for (const [i, [design, published]] of designs.entries()) {
    for (const [j, errors] of peakErrors(runs.map((run) => run[i])).rows.entries())
      yield check(design, errors, published.slice(2 * j, 2 * j + 2));
  }
  const [design, published] = designs[5];
  const highest = runs.map(([, , , , , { peaks }]) => ({
    peaks: { ...peaks, rows: peaks.rows.slice(0, PUBLISHED_PEAKS) },
  }));
  for (const [j, errors] of peakErrors(highest).rows.slice(0, 2).entries()) {
    const own = check(
      `${design}, the ${PUBLISHED_PEAKS} highest of each run`,
      errors,
      published.slice(2 * j, 2 * j + 2),
    );
    yield { ...own, tolerance: "", passed: undefined };
  }
}
