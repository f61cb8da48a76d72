import { schemas } from "../../generated/schemas.ts";
import type { MatrixNormalDensityOptions, MatrixNormalDensityResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<MatrixNormalDensityOptions, MatrixNormalDensityResult> = {
  name: "matrixNormalDensity",
  schema: schemas.matrixNormalDensity,
  load: async (options, inputs) => (await import("./law-load.ts")).loadDensity(options, inputs),
  present: async (result) => (await import("./law-presentation.ts")).presentDensity(result),
};

/** Gives the log density of series whose covariance is the product of one in time and one in space. */
export function matrixNormalDensity(options: MatrixNormalDensityOptions): Promise<MatrixNormalDensityResult> {
  return runAnalysis(analysis, options);
}
