import { schemas } from "../../generated/schemas.ts";
import type { TractFactorsOptions, TractFactorsResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<TractFactorsOptions, TractFactorsResult> = {
  name: "tractFactors",
  schema: schemas.tractFactors,
  load: async (options, inputs, run) => (await import("./tract-factors-load.ts")).load(options, inputs, run),
  present: async (result) => (await import("./tract-factors-presentation.ts")).present(result),
};

/** Finds the factors that many tracts share, and tests them against a covariate or each variant of the genome. */
export function tractFactors(options: TractFactorsOptions): Promise<TractFactorsResult> {
  return runAnalysis(analysis, options);
}
