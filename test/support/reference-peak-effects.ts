// The bootstrap correction at peaks as a plain loop: every resample is copied, refitted and scanned.
import { apply, dot, invert, leastSquares, minus, multiply, range, sum, transpose } from "./algebra.ts";

const mean = (values) => sum(values) / values.length;
const gamma = (x) => (x === 1 ? 1 : x === 0.5 ? Math.sqrt(Math.PI) : (x - 1) * gamma(x - 1));
export const overshoot = (n) => (Math.sqrt((n - 1) / 2) * gamma((n - 2) / 2)) / gamma((n - 1) / 2);
const TURNS = { upper: (own) => own, lower: (own) => -own, both: Math.abs };

/** A model gives a location's statistic and effect, and its resampled values. */
export const oneSample = ({ effect = "cohensD", peaksOf = "statistic" }) => ({
  isSigned: true,
  fit(y) {
    const centre = mean(y);
    const sd = Math.sqrt(sum(y.map((own) => (own - centre) ** 2)) / (y.length - 1));
    if (y.every((own) => own === y[0])) return undefined;
    return {
      statistic: peaksOf === "mean" ? centre : (centre / sd) * Math.sqrt(y.length),
      effect: effect === "mean" ? centre : centre / sd / overshoot(y.length),
    };
  },
  resample: (y, drawn) => drawn.map((i) => y[i]),
});

export function linearModel(design, contrasts) {
  const { covariance, coefficients, residuals } = leastSquares(design);
  const [m, df] = [contrasts.length, design.length - design[0].length];
  const precision = invert(multiply(multiply(contrasts, covariance), transpose(contrasts)));
  const leverage = design.map((row) => dot(row, apply(covariance, row)));
  return {
    fit(y) {
      const [effects, left] = [apply(contrasts, coefficients(y)), residuals(y)];
      const f = dot(effects, apply(precision, effects)) / m / (dot(left, left) / df);
      return { statistic: m === 1 ? Math.sign(effects[0]) * Math.sqrt(f) : f, effect: (m * f) / (m * f + df) };
    },
    resample(y, drawn) {
      const left = residuals(y);
      const modified = left.map((own, i) => own / Math.sqrt(1 - leverage[i]));
      return minus(y, left).map((fitted, i) => fitted + modified[drawn[i]] - mean(modified));
    },
  };
}

/** `neighbours` is undefined for a location outside the mask. */
export function peaksOf(fits, neighbours, tail = "upper", threshold = -Infinity) {
  const heights = fits.map((own, v) => (own && neighbours[v] ? TURNS[tail](own.statistic) : -Infinity));
  return range(fits.length)
    .filter((v) => heights[v] > threshold && neighbours[v].every((other) => heights[other] <= heights[v]))
    .sort((a, b) => heights[b] - heights[a]);
}

export function correctedPeaks(rows, model, neighbours, { tail = "upper", threshold, resamplesFrom }) {
  const columns = transpose(rows);
  const fits = columns.map(model.fit);
  const side = (fit) => (model.isSigned && tail === "both" ? Math.sign(fit.statistic) : 1);
  const overshoots = resamplesFrom.map((drawn) => {
    const own = columns.map((y) => model.fit(model.resample(y, drawn)));
    return peaksOf(own, neighbours, tail).map((v) => side(own[v]) * (own[v].effect - fits[v].effect));
  });
  return peaksOf(fits, neighbours, tail, threshold).map((location, rank) => {
    const [fit, all] = [fits[location], overshoots.flatMap((own) => own[rank] ?? [])];
    const error = Math.sqrt(sum(all.map((own) => (own - mean(all)) ** 2)) / (all.length - 1) / all.length);
    const corrected = fit.effect - side(fit) * mean(all);
    return {
      location,
      statistic: fit.statistic,
      circular: fit.effect,
      corrected,
      monteCarloError: error,
      draws: all.length,
    };
  });
}
