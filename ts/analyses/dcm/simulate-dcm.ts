import { schemas } from "../../generated/schemas.ts";
import type { SimulateDcmOptions, SimulateDcmResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SimulateDcmOptions, SimulateDcmResult> = {
  name: "simulateDcm",
  schema: schemas.simulateDcm,
  load: async (options, inputs) => (await import("./simulation.ts")).load(options, inputs),
  present: async (result) => (await import("./simulation-presentation.ts")).present(result),
};

/** Predicts the BOLD series of a dynamic causal model, or simulates a cohort with subgroups. */
export function simulateDcm(options: SimulateDcmOptions): Promise<SimulateDcmResult> {
  return runAnalysis(analysis, options);
}
