/** The size of the three tests of many traits, under three covariances. */
import { manyTraitTest } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { type Check, rateWithin, rejected } from "../check.ts";
import { COVARIANCES, twoSamples } from "../traits/settings.ts";

const RUNS = 1000;
const TESTS = { spu: "aSPU", thresholding: "Thresholding", sparseProjection: "Sparse projection" } as const;

export async function* validate(): AsyncGenerator<Check> {
  const random = seeded(1);
  for (const covariance of Object.keys(COVARIANCES)) {
    const results = [];
    for (let seed = 0; seed < RUNS; seed++) {
      const { spu, thresholding, sparseProjection } = await manyTraitTest({
        ...twoSamples(covariance, random),
        seed,
        threads: 1,
      });
      results.push({ spu: spu?.p, thresholding: thresholding?.p, sparseProjection: sparseProjection?.p });
    }
    for (const [key, name] of Object.entries(TESTS)) {
      const p = results.map((own) => own[key as keyof typeof TESTS] ?? Number.NaN);
      yield rateWithin(`${name}, traits ${covariance}`, 5, rejected(p), 3.5, 6.5);
    }
  }
}
