// The ridge-projection statistic by dense algebra, on an even grid with a kernel average.
import { apply, dot, invert, leastSquares, range, sum, transpose } from "./algebra.ts";

function smoother(nodes, bandwidth) {
  const rows = range(nodes).map((m) =>
    range(nodes).map((k) => (m === k ? 1 : Math.exp(-0.5 * ((m - k) / bandwidth) ** 2))),
  );
  return rows.map((row) => row.map((own) => own / sum(row)));
}

/** The last column of `design` is tested. */
export function denseTest(data, design, { lambda, bandwidth, subjectBandwidth = bandwidth }) {
  const [columns, n, nodes] = [transpose(data), data.length, data[0].length];
  const [full, reduced] = [design, design.map((row) => row.slice(0, -1))].map(
    (own) => own[0].length > 0 && leastSquares(own),
  );
  const squares = columns.map((y) => (reduced ? reduced.residuals(y) : y)).map((own) => dot(own, own));
  const variance = sum(squares) / nodes / (n - design[0].length + 1);
  const effect = apply(
    smoother(nodes, bandwidth),
    columns.map((y) => full.coefficients(y).at(-1)),
  );
  const curves = transpose(columns.map(full.residuals)).map((row) => apply(smoother(nodes, subjectBandwidth), row));
  const covariance = transpose(curves).map((a) => transpose(curves).map((b) => dot(a, b) / n));
  const ridged = covariance.map((row, m) => row.map((own, k) => own / nodes / variance + (m === k ? lambda : 0)));
  const direction = apply(invert(ridged), effect);
  const statistic =
    dot(direction, effect) ** 2 / dot(direction, apply(covariance, direction)) / full.covariance.at(-1).at(-1);
  const length = Math.sqrt(dot(direction, direction) / nodes);
  return { statistic, effect, curves, covariance, direction: direction.map((own) => own / length) };
}
