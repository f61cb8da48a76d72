import { schemas } from "../../generated/schemas.ts";
import type { LearnTissuePriorsOptions, LearnTissuePriorsResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<LearnTissuePriorsOptions, LearnTissuePriorsResult> = {
  name: "learnTissuePriors",
  schema: schemas.learnTissuePriors,
  load: async (options, inputs) => (await import("./learn-load.ts")).loadCohort(options, inputs),
  present: async (result) => (await import("./learn-presentation.ts")).present(result),
};

/** Learns a cohort's tissue intensities, as priors for `segment`. */
export function learnTissuePriors(options: LearnTissuePriorsOptions): Promise<LearnTissuePriorsResult> {
  return runAnalysis(analysis, options);
}
