import { schemas } from "../../generated/schemas.ts";
import type { ConditionalPermutationOptions, ConditionalPermutationResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ConditionalPermutationOptions, ConditionalPermutationResult> = {
  name: "conditionalPermutation",
  schema: schemas.conditionalPermutation,
  load: async (options, inputs) => (await import("./conditional-load.ts")).loadComparison(options, inputs),
  present: async (result) => (await import("./conditional-presentation.ts")).presentComparison(result),
};

/** Compares two groups that were not randomised, by relabelling them in ways that keep their imbalance in categorical confounders. */
export function conditionalPermutation(options: ConditionalPermutationOptions): Promise<ConditionalPermutationResult> {
  return runAnalysis(analysis, options);
}
