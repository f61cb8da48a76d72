/** Compares a peak's region with the peak's spread over resamples of the subjects. */
import type { PeakRegionsOptions, PeakRegionsResult } from "voxstat";
import { seeded } from "../examples/random.ts";

type Locate = (subjects: number[], options: Partial<PeakRegionsOptions>) => Promise<PeakRegionsResult>;

/** The top peak, and for each axis the resamples' standard deviation over the region's. */
export async function bootstrapSpread(
  subjects: number,
  locate: Locate,
  draws: number,
): Promise<{ centre: number[]; ratios: number[] }> {
  const [{ uniform }, all, found] = [seeded(1), Array.from({ length: subjects }, (_, i) => i), [] as number[][]];
  const [region] = (await locate(all, { top: 1 })).regions;
  if (!region) throw new Error("The top peak has no region.");
  const { centre, covariance } = region;
  for (let draw = 0; draw < draws; draw++) {
    const picks = all.map(() => Math.floor(uniform() * subjects));
    const [{ x, y, z }] = (await locate(picks, { starts: [centre] })).peaks.rows;
    found.push([x, y, z]);
  }
  const ratios = centre.map((_, axis) => {
    const mean = found.reduce((sum, own) => sum + own[axis], 0) / draws;
    const squares = found.reduce((sum, own) => sum + (own[axis] - mean) ** 2, 0);
    return Math.sqrt(squares / (draws - 1) / covariance[axis][axis]);
  });
  return { centre, ratios };
}
