import { schemas } from "../../generated/schemas.ts";
import type { StepDownOptions, StepDownResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<StepDownOptions, StepDownResult> = {
  name: "stepDown",
  schema: schemas.stepDown,
  load: async (options, inputs) => (await import("./step-down-load.ts")).load(options, inputs),
  present: async (result) => (await import("./step-down-presentation.ts")).present(result),
};

/** Finds which of many variables differ between groups, with a guarantee on the false discoveries. */
export function stepDown(options: StepDownOptions): Promise<StepDownResult> {
  return runAnalysis(analysis, options);
}
