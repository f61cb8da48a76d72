import { schemas } from "../../generated/schemas.ts";
import type { ManyTraitTestOptions, ManyTraitTestResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ManyTraitTestOptions, ManyTraitTestResult> = {
  name: "manyTraitTest",
  schema: schemas.manyTraitTest,
  load: async (options, inputs) => ({ values: await (await import("./trait-study.ts")).loadTraits(options, inputs) }),
  preview: async (options, inputs) => (await import("../permutation/glm-preview.ts")).preview(options, inputs),
  present: async (result) => (await import("./many-trait-presentation.ts")).present(result),
};

/** One test of whether a covariate acts on any of many traits: aSPU, thresholding or a sparse projection. */
export function manyTraitTest(options: ManyTraitTestOptions): Promise<ManyTraitTestResult> {
  return runAnalysis(analysis, options);
}
