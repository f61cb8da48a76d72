/** The streaming GLM on 4,000 subjects with gaps: its error rates, and its estimates of a known truth. */
import { openStreamingGlm, type ResultMap, valuesOf } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { indices } from "../../ts/data/frame.ts";
import { type Check, rateWithin, rejected } from "../check.ts";

const [SUBJECTS, BATCH, LOCATIONS] = [4000, 200, 10_000];
const [MEAN, SLOPE] = [0.5, 1 / 3];

/** Within four standard errors of the mean over the locations. */
function recovers(what: string, truth: number, map: ResultMap): Check {
  const values = Array.from(valuesOf(map));
  const mean = values.reduce((sum, own) => sum + own) / LOCATIONS;
  const tolerance = (4 * Math.sqrt(values.reduce((sum, own) => sum + (own - mean) ** 2, 0))) / LOCATIONS;
  const passed = Math.abs(mean - truth) <= tolerance;
  return { what, published: truth.toFixed(4), ours: mean.toFixed(4), tolerance: `±${tolerance.toFixed(4)}`, passed };
}

export async function* validate(): AsyncGenerator<Check> {
  const { normal, uniform } = seeded(1);
  const model = await openStreamingGlm({ formula: "~ site + sex + score", test: "score" });
  const shares = indices(LOCATIONS).map(() => 0.5 + 0.5 * uniform());
  for (const batch of indices(SUBJECTS / BATCH)) {
    // A score of ±1 in turn has its nominal mean and variance in this sample too. Each site begins after the last.
    const site = "ABCD"[Math.floor((4 * batch * BATCH) / SUBJECTS)];
    const covariates = indices(BATCH).map((i) => ({ site, sex: uniform() < 0.5 ? "F" : "M", score: i % 2 ? 1 : -1 }));
    const data = covariates.map(({ score }) =>
      Float32Array.from(shares, (share) => (uniform() < share ? MEAN + SLOPE * score + normal() : Number.NaN)),
    );
    await model.add({ data, covariates });
  }
  const margin = 300 * Math.sqrt((0.05 * 0.95) / LOCATIONS);
  for (const [what, test] of Object.entries({ "t of a null covariate": "sex", "F of a null factor": "site" })) {
    const { contrasts } = await model.result({ test });
    yield rateWithin(`Rejections at 5%, ${what}`, 5, rejected(valuesOf(contrasts[0].p)), 5 - margin, 5 + margin);
  }
  const { mean, cohensD, contrasts } = await model.result();
  await model.dispose();
  yield recovers("Mean", MEAN, mean);
  yield recovers("Cohen's d", MEAN / Math.hypot(1, SLOPE), cohensD);
  yield recovers("Slope", SLOPE, contrasts[0].effect as ResultMap);
  yield recovers("Partial R²", SLOPE ** 2 / (1 + SLOPE ** 2), contrasts[0].partialR2);
}
