import { schemas } from "../../generated/schemas.ts";
import type { MixedEffectsOptions, MixedEffectsResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<MixedEffectsOptions, MixedEffectsResult> = {
  name: "mixedEffects",
  schema: schemas.mixedEffects,
  load: async (options, inputs) => (await import("./mixed-load.ts")).loadMixedEffects(options, inputs),
  preview: async (options, inputs) => (await import("./mixed-load.ts")).preview(options, inputs),
  present: async (result) => (await import("./mixed-presentation.ts")).present(result),
};

/** Combines effects of unequal precision, from runs or subjects, by fixed effects, least squares or FLAME. */
export function mixedEffects(options: MixedEffectsOptions): Promise<MixedEffectsResult> {
  return runAnalysis(analysis, options);
}
