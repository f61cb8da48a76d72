import { schemas } from "../../generated/schemas.ts";
import type { CurveStepDownOptions, CurveStepDownResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<CurveStepDownOptions, CurveStepDownResult> = {
  name: "curveStepDown",
  schema: schemas.curveStepDown,
  load: async (options, inputs) => (await import("./curve-step-down-load.ts")).load(options, inputs),
  present: async (result) => (await import("./curve-step-down-presentation.ts")).present(result),
};

/** Finds where along a curve groups differ, with family-wise error control that survives a finer grid. */
export function curveStepDown(options: CurveStepDownOptions): Promise<CurveStepDownResult> {
  return runAnalysis(analysis, options);
}
