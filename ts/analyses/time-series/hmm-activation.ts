import { schemas } from "../../generated/schemas.ts";
import type { HmmActivationOptions, HmmActivationResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<HmmActivationOptions, HmmActivationResult> = {
  name: "hmmActivation",
  schema: schemas.hmmActivation,
  load: async (options, inputs) => (await import("./hmm-load.ts")).load(options, inputs),
  present: async (result) => (await import("./hmm-presentation.ts")).present(result),
};

/** Infers when a region or voxel was active in a single trial, knowing neither the paradigm nor the response. */
export function hmmActivation(options: HmmActivationOptions): Promise<HmmActivationResult> {
  return runAnalysis(analysis, options);
}
