import { schemas } from "../../generated/schemas.ts";
import type { PeakEffectSizeOptions, PeakEffectSizeResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<PeakEffectSizeOptions, PeakEffectSizeResult> = {
  name: "peakEffectSize",
  schema: schemas.peakEffectSize,
  load: async (options, inputs) => (await import("./effect-load.ts")).load(options, inputs),
  preview: async (options, inputs) => (await import("../random-fields/field-study.ts")).preview(options, inputs),
  present: async (result) => (await import("./effect-presentation.ts")).present(result),
};

/** Corrects the effect size at every peak for the winner's curse, and gives the subjects that a new study needs. */
export function peakEffectSize(options: PeakEffectSizeOptions): Promise<PeakEffectSizeResult> {
  return runAnalysis(analysis, options);
}
