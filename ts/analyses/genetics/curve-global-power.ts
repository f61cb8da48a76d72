import { schemas } from "../../generated/schemas.ts";
import type { CurveGlobalPowerOptions, CurveGlobalPowerResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<CurveGlobalPowerOptions, CurveGlobalPowerResult> = {
  name: "curveGlobalPower",
  schema: schemas.curveGlobalPower,
  load: async () => ({ values: {} }),
  present: async (result) => (await import("./curve-power-presentation.ts")).present(result),
};

/** Gives the power of the global test of curves, or the subjects that it needs. */
export function curveGlobalPower(options: CurveGlobalPowerOptions): Promise<CurveGlobalPowerResult> {
  return runAnalysis(analysis, options);
}
