import { schemas } from "../../generated/schemas.ts";
import type { EstimateSmoothnessOptions, EstimateSmoothnessResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<EstimateSmoothnessOptions, EstimateSmoothnessResult> = {
  name: "estimateSmoothness",
  schema: schemas.estimateSmoothness,
  load: async (options, inputs) => (await import("./classic-load.ts")).loadSmoothness(options, inputs),
  present: async (result) => (await import("./smoothness-presentation.ts")).present(result),
};

/** Estimates how smooth the noise is, overall and at each voxel, and counts the mask's resels. */
export function estimateSmoothness(options: EstimateSmoothnessOptions): Promise<EstimateSmoothnessResult> {
  return runAnalysis(analysis, options);
}
