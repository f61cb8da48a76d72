import { seeded, smoothNoise } from "../../examples/random.ts";

export const upTo = (length) => Array.from({ length }, (_, i) => i);
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const indicesOf = (voxel, [nx, ny]) => [voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / nx / ny)];

export const AFFINE = [
  [-2, 0, 0, 10],
  [0, 3, 0, -20],
  [0, 0, 4, 5],
  [0, 0, 0, 1],
];

/** Smooth noise with a wave of effects, in a mask with holes. */
export function fieldStudy(seed, shape, subjects = 12, effect = 0) {
  const [random, axes] = [seeded(seed), shape.filter((length) => length > 1)];
  const wave = (voxel) => effect * Math.cos(sum(indicesOf(voxel, shape)) / 3);
  const rows = upTo(subjects).map(() => Array.from(smoothNoise(axes, 3.5, random), (noise, v) => noise + wave(v)));
  const inside = rows[0].map(() => Number(random.uniform() < 0.93));
  const image = (data) => ({ shape: [...shape, data.length / inside.length], affine: AFFINE, data });
  return { shape, rows, inside, image, data: image(rows.flat()), mask: image(inside) };
}

/** The voxel one step away, or nothing beyond the grid. */
export function stepped(voxel, step, shape) {
  const at = indicesOf(voxel, shape).map((index, axis) => index + step[axis]);
  if (at.every((index, axis) => index >= 0 && index < shape[axis]))
    return at[0] + shape[0] * (at[1] + shape[1] * at[2]);
}

/** The steps that change at most so many indices. */
export const steps = (axes) =>
  upTo(27)
    .map((code) => indicesOf(code, [3, 3]).map((own) => own - 1))
    .filter((step) => step.some(Boolean) && step.filter(Boolean).length <= axes);

export function components(members, shape, axes) {
  const [left, all, moves] = [new Set(members), [], steps(axes)];
  for (const start of members) {
    if (!left.delete(start)) continue;
    const own = [start];
    for (const voxel of own)
      for (const other of moves.map((step) => stepped(voxel, step, shape))) if (left.delete(other)) own.push(other);
    all.push(own);
  }
  return all;
}
