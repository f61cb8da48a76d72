/** A plain pseudo-t test of a whole volume, for a design of orthogonal columns, with either of two kernels. */
import { voxelSizes } from "../../ts/data/affine.ts";
import { rowsOf } from "../../ts/data/table.ts";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const dot = (a, b) => sum(a.map((value, i) => value * b[i]));
const gaussian = (x, sigma) => Math.exp(-0.5 * (x / sigma) ** 2);

/** The weight at a distance, with both in voxels. */
const KERNELS = {
  sampled: (step, sigma) => (step <= Math.ceil(4 * sigma) ? gaussian(step, sigma) : 0),
  /** SnPM's, which smooths the linear interpolation of the voxels: the Gaussian under a triangle, by Simpson's rule. */
  interpolated(step, sigma) {
    const term = (u, i) => (2 + 2 * (i % 2)) * (1 - Math.abs(u)) * gaussian(step + u, sigma);
    return step <= Math.round(6 * sigma) ? sum(Array.from({ length: 4001 }, (_, i) => term(i / 2000 - 1, i))) : 0;
  },
};

function smoother({ shape, affine }, fwhm, kernel) {
  const sigmas = voxelSizes(affine).map((size) => fwhm / Math.sqrt(8 * Math.LN2) / size);
  const weights = sigmas.map((sigma, axis) => Array.from({ length: shape[axis] }, (_, i) => KERNELS[kernel](i, sigma)));
  const along = (map, stride, axis) =>
    map.map((_, voxel) => {
      const at = Math.floor(voxel / stride) % shape[axis];
      const row = weights[axis].map((_, i) => weights[axis][Math.abs(i - at)]);
      return sum(row.map((weight, i) => weight * map[voxel + (i - at) * stride])) / sum(row);
    });
  return (map) => [1, shape[0], shape[0] * shape[1]].reduce(along, map);
}

export function pseudoT({ image, design, weights }, shuffles, fwhm, kernel) {
  const [smooth, length] = [smoother(image, fwhm, kernel), image.data.length / design.length];
  const voxels = Array.from({ length }, (_, voxel) => design.map((_, subject) => image.data[subject * length + voxel]));
  const maps = rowsOf(shuffles).map((shuffle) => {
    const columns = weights.map((_, j) => shuffle.map((row) => Math.sign(row) * design[Math.abs(row) - 1][j]));
    const squares = columns.map((column) => dot(column, column));
    const betas = voxels.map((y) => columns.map((column, j) => dot(column, y) / squares[j]));
    const residuals = voxels.map((y, v) => dot(y, y) - sum(betas[v].map((beta, j) => beta ** 2 * squares[j])));
    const factor = sum(weights.map((weight, j) => weight ** 2 / squares[j])) / (design.length - weights.length);
    return smooth(residuals).map((residual, v) => dot(betas[v], weights) / Math.sqrt(factor * residual));
  });

  const [statistic, maxima] = [maps[0], maps.map((map) => Math.max(...map))];
  const share = (values, observed) => values.filter((value) => value >= observed).length / values.length;
  const p = statistic.map((observed, v) =>
    share(
      maps.map((map) => map[v]),
      observed,
    ),
  );
  const levels = [...new Set(p)].map((level) => [level, (level * length) / p.filter((own) => own <= level).length]);
  return {
    statistic,
    maxima: Float64Array.from(maxima).sort(),
    p,
    pFwe: statistic.map((observed) => share(maxima, observed)),
    pFdr: p.map((own) => Math.min(...levels.filter(([level]) => level >= own).map(([, adjusted]) => adjusted))),
  };
}
