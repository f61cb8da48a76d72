import { schemas } from "../../generated/schemas.ts";
import type { KalmanOptions, KalmanResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<KalmanOptions, KalmanResult> = {
  name: "kalman",
  schema: schemas.kalman,
  load: async (options, inputs) => (await import("./load.ts")).load(options, inputs),
  present: async (result) => (await import("./presentation.ts")).present(result),
};

/** Tracks a hidden state through time from noisy readings or labels, and learns its model. */
export function kalman(options: KalmanOptions): Promise<KalmanResult> {
  return runAnalysis(analysis, options);
}
