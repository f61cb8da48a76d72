import { schemas } from "../../generated/schemas.ts";
import type { AleContrastOptions, AleContrastResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<AleContrastOptions, AleContrastResult> = {
  name: "aleContrast",
  schema: schemas.aleContrast,
  load: async (options, inputs) => (await import("./kernel-load.ts")).loadAle(options, "pair", inputs),
  present: async (result) => (await import("./kernel-presentation.ts")).presentContrast(result),
};

/** Finds where two groups of experiments differ in their ALE, and where both converge. */
export function aleContrast(options: AleContrastOptions): Promise<AleContrastResult> {
  return runAnalysis(analysis, options);
}
