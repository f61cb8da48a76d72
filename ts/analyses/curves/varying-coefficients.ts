import { schemas } from "../../generated/schemas.ts";
import type { VaryingCoefficientsOptions, VaryingCoefficientsResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<VaryingCoefficientsOptions, VaryingCoefficientsResult> = {
  name: "varyingCoefficients",
  schema: schemas.varyingCoefficients,
  load: async (options, inputs) => (await import("./varying-load.ts")).load(options, inputs),
  present: async (result) => (await import("./varying-presentation.ts")).present(result),
};

/** Fits effects that vary along a curve, such as a tract profile, and tests them with bands and p-values. */
export function varyingCoefficients(options: VaryingCoefficientsOptions): Promise<VaryingCoefficientsResult> {
  return runAnalysis(analysis, options);
}
