import { schemas } from "../../generated/schemas.ts";
import type { GammaFieldPriorOptions, GammaFieldPriorResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<GammaFieldPriorOptions, GammaFieldPriorResult> = {
  name: "gammaFieldPrior",
  schema: schemas.gammaFieldPrior,
  load: async (options, inputs) => (await import("./gamma-field-load.ts")).loadPrior(options, inputs),
  present: async (result) => (await import("./gamma-field-presentation.ts")).presentPrior(result),
};

/** Simulates foci from Poisson/gamma fields, and gives the means and covariances of their counts in regions. */
export function gammaFieldPrior(options: GammaFieldPriorOptions): Promise<GammaFieldPriorResult> {
  return runAnalysis(analysis, options);
}
