/** 4 × 4 matrices from voxel indices to world mm. */

/** Four rows of four numbers. It takes 0-based voxel centres to RAS mm. */
export type Affine = number[][];

export type Point = [number, number, number];

const AXES = [0, 1, 2];

export function affineOf(element: (row: number, column: number) => number): Affine {
  // Adding 0 turns −0 into 0.
  return [...AXES.map((row) => [0, 1, 2, 3].map((column) => element(row, column) + 0)), [0, 0, 0, 1]];
}

export const IDENTITY = affineOf((row, column) => Number(row === column));

export function transform(affine: Affine, [i, j, k]: readonly number[]): Point {
  const along = ([a, b, c, offset]: number[]): number => a * i + b * j + c * k + offset;
  return [along(affine[0]), along(affine[1]), along(affine[2])];
}

function cofactor(affine: Affine, row: number, column: number): number {
  const at = (down: number, right: number): number => affine[(row + down) % 3][(column + right) % 3];
  return at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1);
}

export function determinant(affine: Affine): number {
  return AXES.reduce((sum, column) => sum + affine[0][column] * cofactor(affine, 0, column), 0);
}

export function isInvertible(affine: Affine): boolean {
  const [a, b, c] = voxelSizes(affine);
  return affine.flat().every(Number.isFinite) && Math.abs(determinant(affine)) > 1e-6 * a * b * c;
}

export function inverse(affine: Affine): Affine {
  const linear = affineOf((row, column) => (column < 3 ? cofactor(affine, column, row) / determinant(affine) : 0));
  const origin = transform(linear, transform(affine, [0, 0, 0]));
  return affineOf((row, column) => (column < 3 ? linear[row][column] : -origin[row]));
}

export function voxelSizes(affine: Affine): number[] {
  return AXES.map((column) => Math.hypot(affine[0][column], affine[1][column], affine[2][column]));
}

/** The world positions of the eight corner voxels. */
export function corners(shape: readonly number[], affine: Affine): Point[] {
  const corner = (bits: number): number[] => AXES.map((axis) => ((bits >> axis) & 1) * ((shape[axis] ?? 1) - 1));
  return Array.from({ length: 8 }, (_, bits) => transform(affine, corner(bits)));
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/** The affine of an image with no stored orientation: x flipped, and `origin` (the centre by default) at 0 mm. */
export function guessedAffine(shape: readonly number[], sizes: readonly number[], origin?: readonly number[]): Affine {
  const step = (axis: number): number => (axis === 0 ? -1 : 1) * (Math.abs(sizes[axis]) || 1);
  const centre = (axis: number): number => origin?.[axis] ?? ((shape[axis] ?? 1) - 1) / 2;
  return affineOf((row, column) => (column === 3 ? -step(row) * centre(row) : Number(row === column) * step(row)));
}
