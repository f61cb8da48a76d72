/** Whether a peak's confidence region holds a point. */
import { VoxstatError } from "../../errors.ts";
import type { PeakRegion } from "../../generated/types.ts";

/**
 * Whether a region of `peakRegions` holds a point, in world mm or along the curve. A peak with no region holds none.
 * For a single slice, the distance from its plane is ignored.
 */
export function regionContains(region: PeakRegion | null, point: number | ArrayLike<number>): boolean {
  if (!region) return false;
  const [{ centre, directions, semiAxes }, given] = [region, typeof point === "number" ? [point] : Array.from(point)];
  if (given.length < semiAxes.length || given.length > 3 || !given.every(Number.isFinite))
    throw new VoxstatError("INVALID_OPTION", `A point must have a finite number for each of ${semiAxes.length} axes.`);
  const offset = centre.map((own, axis) => (given[axis] ?? own) - own);
  const along = (direction: number[]): number => direction.reduce((sum, own, axis) => sum + own * offset[axis], 0);
  return Math.hypot(...directions.map((direction, i) => along(direction) / semiAxes[i])) <= 1;
}
