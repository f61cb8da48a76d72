import { schemas } from "../../generated/schemas.ts";
import type { GammaFieldOptions, GammaFieldResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<GammaFieldOptions, GammaFieldResult> = {
  name: "gammaField",
  schema: schemas.gammaField,
  load: async (options, inputs) => (await import("./gamma-field-load.ts")).load(options, inputs),
  present: async (result) => (await import("./gamma-field-presentation.ts")).present(result),
};

/** Estimates where each of several groups of experiments reports foci, and the intensity that the groups share. */
export function gammaField(options: GammaFieldOptions): Promise<GammaFieldResult> {
  return runAnalysis(analysis, options);
}
