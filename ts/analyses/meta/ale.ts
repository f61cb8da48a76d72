import { schemas } from "../../generated/schemas.ts";
import type { AleOptions, AleResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<AleOptions, AleResult> = {
  name: "ale",
  schema: schemas.ale,
  load: async (options, inputs) => (await import("./kernel-load.ts")).loadAle(options, "pooled", inputs),
  present: async (result) => (await import("./kernel-presentation.ts")).presentAle(result),
};

/** Finds where the reported peaks of many experiments converge, by activation likelihood estimation. */
export function ale(options: AleOptions): Promise<AleResult> {
  return runAnalysis(analysis, options);
}
