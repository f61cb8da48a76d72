import { schemas } from "../../generated/schemas.ts";
import type { AdaptiveProjectionOptions, AdaptiveProjectionResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<AdaptiveProjectionOptions, AdaptiveProjectionResult> = {
  name: "adaptiveProjection",
  schema: schemas.adaptiveProjection,
  load: async (options, inputs, run) => (await import("./adaptive-projection-load.ts")).load(options, inputs, run),
  preview: async (options, inputs) =>
    options.genotypes ? undefined : (await import("../permutation/glm-preview.ts")).preview(options, inputs),
  present: async (result) => (await import("./adaptive-projection-presentation.ts")).present(result),
};

/** One test of a covariate, or of each variant of a genome, against many correlated traits. */
export function adaptiveProjection(options: AdaptiveProjectionOptions): Promise<AdaptiveProjectionResult> {
  return runAnalysis(analysis, options);
}
