import { schemas } from "../../generated/schemas.ts";
import type { PermutationGlmOptions, PermutationGlmResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<PermutationGlmOptions, PermutationGlmResult> = {
  name: "permutationGlm",
  schema: schemas.permutationGlm,
  load: async (options, inputs) => (await import("./glm-load.ts")).load(options, inputs),
  preview: async (options, inputs) => (await import("./glm-preview.ts")).preview(options, inputs),
  present: async (result) => (await import("./glm-presentation.ts")).present(result),
};

/** Finds where an effect is, with family-wise error control, by shuffling a general linear model. */
export function permutationGlm(options: PermutationGlmOptions): Promise<PermutationGlmResult> {
  return runAnalysis(analysis, options);
}
