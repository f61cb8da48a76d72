import { schemas } from "../../generated/schemas.ts";
import type { ConditionalAssignmentsOptions, ConditionalAssignmentsResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ConditionalAssignmentsOptions, ConditionalAssignmentsResult> = {
  name: "conditionalAssignments",
  schema: schemas.conditionalAssignments,
  load: async (options, inputs) => (await import("./conditional-load.ts")).loadSampler(options, inputs),
  present: async (result) => (await import("./conditional-presentation.ts")).presentSampler(result),
};

/** Draws group labels that keep the groups' imbalance in categorical confounders, for a test of your own. */
export function conditionalAssignments(options: ConditionalAssignmentsOptions): Promise<ConditionalAssignmentsResult> {
  return runAnalysis(analysis, options);
}
