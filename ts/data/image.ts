/** Images in memory. */
import { VoxstatError } from "../errors.ts";
import { type Affine, corners, distance, voxelSizes } from "./affine.ts";
import type { NumericArray } from "./arrays.ts";

/** A NIfTI header's two transforms as they were stored, so that outputs can carry them unchanged. */
export interface NiftiForms {
  qformCode: number;
  /** b, c and d. */
  quaternion: number[];
  offset: number[];
  /** qfac, then the three voxel sizes. */
  pixdim: number[];
  sformCode: number;
  sform: Affine;
  /** NIfTI's code for the unit of length. */
  unit: number;
}

/** Where an image's voxels lie. */
export interface Geometry {
  /** The length of each dimension; the first runs fastest in `data`. */
  shape: number[];
  affine: Affine;
  /** The file format that it came from, and that `writeResult` gives maps. */
  format?: "nifti" | "analyze" | "mgh";
  forms?: NiftiForms;
}

/** What an image's values are. */
export interface Intent {
  name: "t" | "F" | "z" | "p" | "label";
  df: number[];
}

export interface Image extends Geometry {
  kind: "image";
  /** With the file's scaling applied. */
  data: NumericArray;
  intent?: Intent;
  /** Seconds between volumes, as the header states it. */
  tr?: number;
  /** Probabilities in steps of 1/255. NIfTI holds them as bytes with that slope, as long as nothing is lost. */
  storedAsBytes?: boolean;
}

export function spatialShape(shape: readonly number[]): [number, number, number] {
  return [shape[0] ?? 1, shape[1] ?? 1, shape[2] ?? 1];
}

/** Values on a mesh that are stored as one long row, or folded as FreeSurfer folds fsaverage. */
export function isSurfaceVector(shape: readonly number[]): boolean {
  const [x, y, z] = spatialShape(shape);
  return (y === 1 && z === 1 && x > 1) || (x === 27307 && y === 1 && z === 6);
}

/** A short row in any format but MGH is taken for voxels. */
export function holdsSurfaceData({ shape, format }: Geometry): boolean {
  return isSurfaceVector(shape) && (format === "mgh" || shape[0] > 10_000);
}

type NamedGeometry = Geometry & { name: string };

/** Headers are rounded, so grids are the same if their corners agree to 1% of a voxel. */
export function assertSameGrid(first: NamedGeometry, other: NamedGeometry): void {
  const [own, theirs] = [first, other].map((image) => corners(image.shape, image.affine));
  const [ownShape, theirShape] = [first, other].map((image) => spatialShape(image.shape).join(" × "));
  const tolerance = 0.01 * Math.min(...voxelSizes(first.affine));
  const apart = Math.max(...own.map((corner, i) => distance(corner, theirs[i])));
  if (ownShape === theirShape && (apart <= tolerance || isSurfaceVector(first.shape))) return;

  const sizes = (image: Geometry): string => spatialShape(image.shape).sort().join();
  const sameBox = own.every((corner) => theirs.some((their) => distance(corner, their) <= tolerance));
  const difference =
    ownShape === theirShape
      ? `their corners lie up to ${apart.toPrecision(3)} mm apart`
      : `${ownShape} against ${theirShape} voxels`;
  const advice =
    sameBox && sizes(first) === sizes(other)
      ? "They differ only by a flip or permutation of the axes: reorient one to match the other."
      : "Resample one to the other's grid.";
  throw new VoxstatError(
    "GRID_MISMATCH",
    `${first.name} and ${other.name} are not on the same grid: ${difference}. ${advice}`,
  );
}
