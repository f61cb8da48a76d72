import { schemas } from "../../generated/schemas.ts";
import type { LogQuantileDensityOptions, LogQuantileDensityResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<LogQuantileDensityOptions, LogQuantileDensityResult> = {
  name: "logQuantileDensity",
  schema: schemas.logQuantileDensity,
  load: async (options, inputs) => (await import("./curve-density-load.ts")).load(options, inputs),
  present: async (result) => (await import("./curve-density-presentation.ts")).present(result),
};

/** Turns the distribution of each image's values into a curve that can be regressed and tested. */
export function logQuantileDensity(options: LogQuantileDensityOptions): Promise<LogQuantileDensityResult> {
  return runAnalysis(analysis, options);
}
