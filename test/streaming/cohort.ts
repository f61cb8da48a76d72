// A small cohort with gaps, and the plain fit that streaming must equal.
import { valuesOf } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { apply, dot, invert, leastSquares, range, sum } from "../support/algebra.ts";
import { expectClose } from "../support/environment.ts";

/** Variable 0 has every subject, and variable 1 lacks the first. Site C comes only in the second half. */
export function cohort(subjects = 40, variables = 6, offset = 0) {
  const { normal, uniform } = seeded(11);
  const covariates = range(subjects).map((i) => ({
    site: i < subjects / 2 ? "BA"[i % 2] : "ABC"[i % 3],
    age: 50 + 10 * normal(),
  }));
  const isAbsent = (i, v) => (v === 1 && i === 0) || (v > 1 && uniform() < 0.2);
  const data = covariates.map(({ site, age }, i) =>
    range(variables).map((v) => (isAbsent(i, v) ? Number.NaN : offset + 0.03 * v * age + (site === "B") + normal())),
  );
  const design = covariates.map(({ site, age }) => [1, Number(site === "B"), Number(site === "C"), age]);
  return { data, covariates, design };
}

/** Two passes over the subjects that have a value. `contrast` has a row per hypothesis. */
export function plainFit(values, design, contrast) {
  const [y, rows] = [values, design].map((all) => all.filter((_, i) => !Number.isNaN(values[i])));
  const { covariance, coefficients, residuals } = leastSquares(rows);
  const [mean, df, rest] = [sum(y) / y.length, y.length - rows[0].length, residuals(y)];
  const [sd, variance] = [Math.sqrt(sum(y.map((own) => (own - mean) ** 2)) / (y.length - 1)), dot(rest, rest) / df];
  const effects = apply(contrast, coefficients(y));
  const spread = contrast.map((row) => apply(contrast, apply(covariance, row)));
  const explained = dot(effects, apply(invert(spread), effects));
  return {
    ...{ count: y.length, mean, sd, cohensD: mean / sd, df, residualSd: Math.sqrt(variance) },
    coefficients: coefficients(y),
    effect: effects[0],
    t: effects[0] / Math.sqrt(spread[0][0] * variance),
    f: explained / contrast.length / variance,
    partialR2: explained / (explained + dot(rest, rest)),
  };
}

export function mapsOf({ mask, count, mean, sd, cohensD, df, coefficients, contrasts }) {
  const tests = contrasts.flatMap(({ statistic, partialR2, p }) => [statistic, partialR2, p]);
  return [mask, count, mean, sd, cohensD, df, ...coefficients, ...tests].flatMap((map) => [...valuesOf(map)]);
}

export const expectSameFit = (actual, expected, tolerance = 1e-10) =>
  expectClose(mapsOf(actual), mapsOf(expected), tolerance);

export const AFFINE = range(4).map((i) => range(4).map((j) => (i === j ? 2 - (i === 3) : 0)));

/** Rows of six values as volumes. */
export const volumes = (rows) => ({
  kind: "image",
  shape: [3, 2, 1, rows.length],
  affine: AFFINE,
  data: Float32Array.from(rows.flat()),
});
