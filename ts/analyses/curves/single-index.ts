import { schemas } from "../../generated/schemas.ts";
import type { SingleIndexOptions, SingleIndexResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SingleIndexOptions, SingleIndexResult> = {
  name: "singleIndex",
  schema: schemas.singleIndex,
  load: async (options, inputs) => (await import("./single-index-load.ts")).load(options, inputs),
  present: async (result) => (await import("./single-index-presentation.ts")).present(result),
};

/** Fits curves with varying coefficients for some covariates, and an unknown function of one score for the others. */
export function singleIndex(options: SingleIndexOptions): Promise<SingleIndexResult> {
  return runAnalysis(analysis, options);
}
