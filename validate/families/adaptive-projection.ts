/** The size and power of the adaptive projection test under three covariances, and its scan of real genotypes. */
import { type AdaptiveProjectionResult, adaptiveProjection, manyTraitTest } from "voxstat";
import { type Random, seeded } from "../../examples/random.ts";
import { type Check, rateWithin, rejected } from "../check.ts";
import { validateScans } from "../traits/projection-scans.ts";
import { twoSamples } from "../traits/settings.ts";

const [NULL_RUNS, POWER_RUNS] = [1000, 100];
const [BLOCK_SIZES, AFFECTED] = [
  [1, 2, 5, 10],
  [2, 40, 100],
];
/** For each of `AFFECTED`. */
const SHIFTS: Record<string, number[]> = {
  independent: [0.45, 0.128, 0.061],
  "in 80 interleaved blocks": [0.47, 0.178, 0.102],
  autoregressive: [0.48, 0.224, 0.14],
};
/** In points of power. */
const NEAR = 10;

/** The adaptive p, then that of each block size. */
const pValues = ({ p = Number.NaN, byBlockSize }: AdaptiveProjectionResult): number[] => [
  p,
  ...(byBlockSize?.rows.map((row) => row.p) ?? []),
];
const rates = (runs: number[][]): number[] => runs[0].map((_, k) => rejected(runs.map((run) => run[k])));

async function* size(covariance: string, random: Random): AsyncGenerator<Check> {
  const runs = [];
  for (let seed = 0; seed < NULL_RUNS; seed++)
    runs.push(pValues(await adaptiveProjection({ ...twoSamples(covariance, random), seed })));
  const names = ["adaptive", ...BLOCK_SIZES.map((own) => `B = ${own}`)];
  yield* rates(runs).map((rate, k) => rateWithin(`Size, traits ${covariance}, ${names[k]}`, 5, rate, 3.5, 6.5));
}

async function* power(covariance: string, affected: number, shift: number, random: Random): AsyncGenerator<Check> {
  const runs = [];
  for (let seed = 0; seed < POWER_RUNS; seed++) {
    const study = { ...twoSamples(covariance, random, affected, shift), seed };
    const { spu, thresholding } = await manyTraitTest({ ...study, methods: ["spu", "thresholding"] });
    runs.push([spu?.p ?? Number.NaN, thresholding?.p ?? Number.NaN, ...pValues(await adaptiveProjection(study))]);
  }
  const [spu, thresholding, adaptive, ...fixed] = rates(runs);
  const [best, ours, isIndependent] = [Math.max(...fixed), `${adaptive}%`, covariance === "independent"];
  const setting = `Power, traits ${covariance}, ${affected} shifted by ${shift}`;
  yield {
    what: `${setting}: aSPU has ${spu}%, thresholding ${thresholding}%`,
    published: isIndependent ? "slightly under aSPU" : "above both",
    ours,
    tolerance: isIndependent ? `within ${NEAR} points of aSPU` : "above both",
    passed: isIndependent ? Math.abs(adaptive - spu) <= NEAR : adaptive > Math.max(spu, thresholding),
  };
  yield {
    what: `The same: the best fixed B, ${BLOCK_SIZES[fixed.indexOf(best)]}, has ${best}%`,
    published: "slightly under it",
    ours,
    tolerance: `at most ${NEAR} points under`,
    passed: adaptive >= best - NEAR,
  };
}

export async function* validate(): AsyncGenerator<Check> {
  yield* validateScans();
  const random = seeded(1);
  for (const [covariance, shifts] of Object.entries(SHIFTS)) {
    yield* size(covariance, random);
    for (const [k, affected] of AFFECTED.entries()) yield* power(covariance, affected, shifts[k], random);
  }
}
