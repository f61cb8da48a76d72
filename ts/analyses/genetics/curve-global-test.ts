import { schemas } from "../../generated/schemas.ts";
import type { CurveGlobalTestOptions, CurveGlobalTestResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<CurveGlobalTestOptions, CurveGlobalTestResult> = {
  name: "curveGlobalTest",
  schema: schemas.curveGlobalTest,
  load: async (options, inputs, run) => (await import("./curve-load.ts")).load(options, inputs, run),
  present: async (result) => (await import("./curve-presentation.ts")).present(result),
};

/** Tests whether a covariate, or each variant of the genome, acts on a curve anywhere. */
export function curveGlobalTest(options: CurveGlobalTestOptions): Promise<CurveGlobalTestResult> {
  return runAnalysis(analysis, options);
}
