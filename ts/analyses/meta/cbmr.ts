import { schemas } from "../../generated/schemas.ts";
import type { CbmrOptions, CbmrResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<CbmrOptions, CbmrResult> = {
  name: "cbmr",
  schema: schemas.cbmr,
  load: async (options, inputs) => (await import("./cbmr-load.ts")).load(options, inputs),
  present: async (result) => (await import("./cbmr-presentation.ts")).present(result),
};

/** Fits a smooth intensity to the peaks of many experiments, and tests where it is high and what changes it. */
export function cbmr(options: CbmrOptions): Promise<CbmrResult> {
  return runAnalysis(analysis, options);
}
