import { schemas } from "../../generated/schemas.ts";
import type { PermutationGlmOptions, PermutationGlmResult } from "../../generated/types.ts";
import { loadDataset } from "../../io/dataset/load.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<PermutationGlmOptions, PermutationGlmResult> = {
  name: "permutationGlm",
  schema: schemas.permutationGlm,

  async load(options, inputs) {
    // The small files first, so that a fault in one shows before the images are read.
    const design = await inputs.matrix("design", options.design);
    const contrasts = await inputs.matrix("contrasts", options.contrasts);
    const fTests = await inputs.matrix("fTests", options.fTests);
    const shufflesFrom = await inputs.matrix("shufflesFrom", options.shufflesFrom);
    const { dataset, layout } = await loadDataset(options.data, options.mask, inputs);
    return { values: { data: dataset, design, contrasts, fTests, shufflesFrom }, expand: layout.expand };
  },

  present: async (result) => (await import("./glm-presentation.ts")).present(result),
};

/** Finds where an effect is, with family-wise error control, by shuffling a general linear model. */
export function permutationGlm(options: PermutationGlmOptions): Promise<PermutationGlmResult> {
  return runAnalysis(analysis, options);
}
