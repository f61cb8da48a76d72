import { schemas } from "../../generated/schemas.ts";
import type { FirstLevelOptions, FirstLevelResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<FirstLevelOptions, FirstLevelResult> = {
  name: "firstLevel",
  schema: schemas.firstLevel,
  load: async (options, inputs) => (await import("./load.ts")).load(options, inputs),
  present: async (result) => (await import("./presentation.ts")).present(result),
};

/** The effects of a task in one subject's fMRI runs, by least squares with autoregressive prewhitening. */
export function firstLevel(options: FirstLevelOptions): Promise<FirstLevelResult> {
  return runAnalysis(analysis, options);
}
