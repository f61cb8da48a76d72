// The separable model by dense algebra.
import { dot, invert, multiply, range, sum, transpose } from "./algebra.ts";

export const rowsOf = ({ columns, values }) =>
  range(values.length / columns).map((row) => [...values.subarray(row * columns, (row + 1) * columns)]);
export const scaled = (matrix, factor) => matrix.map((row) => row.map((value) => value * factor));
export const total = (all) => all[0].map((row, i) => row.map((_, j) => sum(all.map((own) => own[i][j]))));
export const toeplitz = (first) => first.map((_, i) => first.map((_, j) => first[Math.abs(i - j)]));
export const correlationOf = (s) => s.map((row, i) => row.map((value, j) => value / Math.sqrt(s[i][i] * s[j][j])));
export const edgesOf = (matrix) => matrix.flatMap((row, i) => row.slice(i + 1));

export function arCorrelation([first, second = 0], scans) {
  const all = [1, first / (1 - second)];
  while (all.length < scans) all.push(first * all.at(-1) + second * all.at(-2));
  return toeplitz(all);
}

/** The sum of E′ Σ⁻¹ E. */
export function scatter(runs, covariance) {
  const precision = invert(covariance);
  return total(runs.map((run) => multiply(transpose(run), multiply(precision, run))));
}

export function lnDeterminant([[pivot, ...top], ...rest]) {
  if (rest.length === 0) return Math.log(pivot);
  return (
    Math.log(pivot) + lnDeterminant(rest.map(([lead, ...row]) => row.map((own, j) => own - (lead * top[j]) / pivot)))
  );
}

export function kroneckerLikelihood(runs, temporal, spatial) {
  const whole = temporal.flatMap((inTime) =>
    spatial.map((inSpace) => inTime.flatMap((a) => inSpace.map((b) => a * b))),
  );
  const [precision, constant] = [invert(whole), whole.length * Math.log(2 * Math.PI) + lnDeterminant(whole)];
  const square = (x) =>
    dot(
      x,
      precision.map((row) => dot(row, x)),
    );
  return -0.5 * sum(runs.map((run) => constant + square(run.flat())));
}
