import { schemas } from "../../generated/schemas.ts";
import type { GaussianPotentialOptions, GaussianPotentialResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<GaussianPotentialOptions, GaussianPotentialResult> = {
  name: "gaussianPotential",
  schema: schemas.gaussianPotential,
  load: async (options, inputs) => (await import("./potential-load.ts")).load(options, inputs),
  present: async (result) => (await import("./potential-presentation.ts")).present(result),
};

/** Multiplies, divides, conditions and marginalises Gaussian potentials, and gives the result in both forms. */
export function gaussianPotential(options: GaussianPotentialOptions): Promise<GaussianPotentialResult> {
  return runAnalysis(analysis, options);
}
