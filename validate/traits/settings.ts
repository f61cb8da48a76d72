/** Two groups of 100 with 400 traits, as in chapter 5 of Zhang (2018). */
import type { Random } from "../../examples/random.ts";
import { indices } from "../../ts/data/frame.ts";

export const [SUBJECTS, TRAITS] = [200, 400];
const BLOCKS = 80;

/** Each draws one subject's errors. */
export const COVARIANCES: Record<string, (random: Random) => Float64Array> = {
  independent: ({ normal }) => new Float64Array(TRAITS).map(normal),
  "in 80 interleaved blocks": ({ normal }) => {
    const shared = new Float64Array(BLOCKS).map(normal);
    return new Float64Array(TRAITS).map((_, j) => Math.sqrt(0.6) * shared[j % BLOCKS] + Math.sqrt(0.4) * normal());
  },
  autoregressive: ({ normal }) => {
    const errors = new Float64Array(TRAITS);
    for (let j = 0; j < TRAITS; j++) errors[j] = j === 0 ? normal() : 0.8 * errors[j - 1] + 0.6 * normal();
    return errors;
  },
};

/** The second group is shifted by `shift` in `affected` traits at random places. */
export function twoSamples(covariance: string, random: Random, affected = 0, shift = 0) {
  const places = new Set<number>();
  while (places.size < affected) places.add(Math.floor(TRAITS * random.uniform()));
  const design = indices(SUBJECTS).map((i) => [i % 2, 1]);
  const data = design.map(([group]) => {
    const row = COVARIANCES[covariance](random);
    for (const j of places) row[j] += group * shift;
    return row;
  });
  return { data, design, contrasts: [1, 0] };
}
