import { schemas } from "../../generated/schemas.ts";
import type { PeakRegionsOptions, PeakRegionsResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<PeakRegionsOptions, PeakRegionsResult> = {
  name: "peakRegions",
  schema: schemas.peakRegions,
  load: async (options, inputs) => (await import("./regions-load.ts")).load(options, inputs),
  preview: async (options, inputs) => (await import("../random-fields/field-study.ts")).preview(options, inputs),
  present: async (result) => (await import("./regions-presentation.ts")).present(result),
};

/** Finds where the peaks of a mean, a contrast or Cohen's d really lie: a confidence region for each. */
export function peakRegions(options: PeakRegionsOptions): Promise<PeakRegionsResult> {
  return runAnalysis(analysis, options);
}
