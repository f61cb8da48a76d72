/** Experiments with their reported peaks, and the spaces that those lie in. */
import { type Affine, inverse, type Point, transform } from "./affine.ts";
import type { Value } from "./frame.ts";

export type CoordinateSpace = "mni" | "talairach";

export interface Experiment {
  name: string;
  /** Other names by which tables and annotations may know it. */
  aliases: string[];
  /** Its file, and where in that it starts. */
  source: string;
  place: string;
  points: Point[];
  /** For each point, the space as the file states it. */
  spaces: (string | undefined)[];
  /** What is known of it, by column. */
  facts: Map<string, Value>;
  /** The columns of its table that differ between its foci, each with the place of a difference. */
  varying?: Map<string, string>;
}

export function newExperiment(name: string, source: string, place: string): Experiment {
  return { name, aliases: [], source, place, points: [], spaces: [], facts: new Map() };
}

export function spaceNamed(name: string | undefined): CoordinateSpace | undefined {
  if (/^(mni|icbm)/i.test(name ?? "")) return "mni";
  return /^(tal|t88|tlrc)/i.test(name ?? "") ? "talairach" : undefined;
}

const affine = (...rows: number[][]): Affine => [...rows, [0, 0, 0, 1]];
const brett = (yz: number, zz: number): Affine => affine([0.99, 0, 0, 0], [0, 0.9688, yz, 0], [0, -0.0485, zz, 0]);

/** From MNI to Talairach. Brett's has a second matrix for below the commissures. */
const TRANSFORMS = {
  lancaster: [
    affine([0.9357, 0.0029, -0.0072, -1.0423], [-0.0065, 0.9396, -0.0726, -1.394], [0.0103, 0.0752, 0.8967, 3.6475]),
  ],
  lancasterSpm: [
    affine([0.9254, 0.0024, -0.0118, -1.0207], [-0.0048, 0.9316, -0.0871, -1.7667], [0.0152, 0.0883, 0.8924, 4.0926]),
  ],
  brett: [brett(0.046, 0.9189), brett(0.042, 0.839)],
};

export type TransformName = keyof typeof TRANSFORMS;

/** Takes a point of the other space into `to`. */
export function converter(name: TransformName, to: CoordinateSpace): (point: Point) => Point {
  const [above, below = above] = TRANSFORMS[name].map((own) => (to === "mni" ? inverse(own) : own));
  return (point) => {
    const moved = transform(above, point);
    return (to === "mni" ? moved : point)[2] < 0 ? transform(below, point) : moved;
  };
}
