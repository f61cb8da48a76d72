/** Mixed effects at one location, by dense algebra and fine grids. */
import { apply, dot, invert, range, sum, transpose } from "./algebra.ts";

function lnDeterminant(matrix) {
  if (matrix.length === 0) return 0;
  const [[pivot, ...top], ...rest] = matrix;
  return (
    Math.log(pivot) + lnDeterminant(rest.map(([first, ...row]) => row.map((own, j) => own - (first * top[j]) / pivot)))
  );
}

export function weightedFit(y, s, design, between) {
  const [weights, columns] = [s.map((own) => 1 / (own + between)), transpose(design)];
  const weighted = columns.map((column) => column.map((own, k) => own * weights[k]));
  const products = weighted.map((row) => apply(columns, row));
  const covariance = invert(products);
  const beta = apply(covariance, apply(weighted, y));
  const misfit = sum(design.map((row, k) => weights[k] * (y[k] - dot(row, beta)) ** 2));
  const height = (sum(weights.map(Math.log)) - lnDeterminant(products) - misfit) / 2;
  const of = (contrast) => ({ cope: dot(contrast, beta), varcope: dot(contrast, apply(covariance, contrast)) });
  return { between, beta, covariance, misfit, height, of };
}

/** The best of a grid, narrowed again and again. */
export function reml(y, s, design) {
  let grid = [0, ...range(200).map((i) => 1e-4 * 1.1 ** i)];
  for (let round = 0; ; round++) {
    const heights = grid.map((between) => weightedFit(y, s, design, between).height);
    const at = heights.indexOf(Math.max(...heights));
    if (round === 10) return weightedFit(y, s, design, grid[at]);
    const [low, high] = [grid[at - 1] ?? grid[at], grid[at + 1] ?? grid[at]];
    grid = range(11).map((i) => low + ((high - low) * i) / 10);
  }
}
