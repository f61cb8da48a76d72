import { schemas } from "../../generated/schemas.ts";
import type { FitExponentialFamilyOptions, FitExponentialFamilyResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<FitExponentialFamilyOptions, FitExponentialFamilyResult> = {
  name: "fitExponentialFamily",
  schema: schemas.fitExponentialFamily,
  load: async (options, inputs) => ({ values: { density: await inputs.matrix("density", options.density) } }),
  present: async (result) => (await import("./boltzmann-presentation.ts")).presentFamily(result),
};

/** Approximates a density on a line by a Gaussian, or by a higher exponential family, under either divergence. */
export function fitExponentialFamily(options: FitExponentialFamilyOptions): Promise<FitExponentialFamilyResult> {
  return runAnalysis(analysis, options);
}
