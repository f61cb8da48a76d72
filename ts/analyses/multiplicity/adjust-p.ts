import { schemas } from "../../generated/schemas.ts";
import type { AdjustPOptions, AdjustPResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<AdjustPOptions, AdjustPResult> = {
  name: "adjustP",
  schema: schemas.adjustP,
  load: async (options, inputs) => (await import("./adjust-p-load.ts")).load(options, inputs),
  present: async (result) => (await import("./adjust-p-presentation.ts")).present(result),
};

/** Adjusts p-values for multiple tests, or steps down through statistics that you have resampled yourself. */
export function adjustP(options: AdjustPOptions): Promise<AdjustPResult> {
  return runAnalysis(analysis, options);
}
