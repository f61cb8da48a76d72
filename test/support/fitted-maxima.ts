/** Corrected p from a distribution fitted to the null maxima, written out plainly. */

const sum = (values) => values.reduce((total, value) => total + value, 0);

function moments(values) {
  const mean = sum(values) / values.length;
  return [mean, sum(values.map((value) => (value - mean) ** 2)) / (values.length - 1)];
}

/** Simpson's rule for the gamma density, unscaled, from `from` to far in its tail. The shape is well above 1. */
function gammaArea(from, shape) {
  const [steps, step] = [4000, (shape + 30 * Math.sqrt(shape) - from) / 4000];
  const density = (x) => Math.exp((shape - 1) * Math.log(x / shape) + shape - x);
  const weight = (i) => (i === 0 || i === steps ? 1 : 2 + 2 * (i % 2));
  return (step / 3) * sum(Array.from({ length: steps + 1 }, (_, i) => weight(i) * density(from + i * step)));
}

/** Pearson III, by its first three moments. */
export function gammaP(observed, maxima) {
  const [[mean, variance], n] = [moments(maxima), maxima.length];
  const standard = (value) => (value - mean) / Math.sqrt(variance);
  const skewness = (sum(maxima.map((value) => standard(value) ** 3)) * n) / ((n - 1) * (n - 2));
  const shape = 4 / skewness ** 2;
  const beyond = gammaArea(Math.max(0, shape + (2 * standard(observed)) / skewness), shape) / gammaArea(0, shape);
  return skewness > 0 ? beyond : 1 - beyond;
}

/** Below 0.1, a generalised Pareto distribution of the top quarter. For maxima whose first fit is accepted. */
export function tailP(observed, maxima) {
  const counted = maxima.filter((maximum) => maximum >= observed - 1e-9).length / maxima.length;
  if (counted >= 0.1) return counted;
  const [sorted, below] = [maxima.toSorted((a, b) => a - b), maxima.length * 0.75];
  const start = (sorted[below - 1] + sorted[below]) / 2;
  const [mean, variance] = moments(sorted.slice(below).map((maximum) => maximum - start));
  const [scale, shape] = [(mean * (mean ** 2 / variance + 1)) / 2, (mean ** 2 / variance - 1) / 2];
  return 0.25 * (1 - (shape * (observed - start)) / scale) ** (1 / shape);
}
