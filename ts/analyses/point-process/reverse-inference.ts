import { schemas } from "../../generated/schemas.ts";
import type { ReverseInferenceOptions, ReverseInferenceResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ReverseInferenceOptions, ReverseInferenceResult> = {
  name: "reverseInference",
  schema: schemas.reverseInference,
  load: async (options, inputs) => (await import("./classifier-load.ts")).loadTraining(options, inputs),
  present: async (result) => (await import("./classifier-presentation.ts")).presentTraining(result),
};

/** Learns to tell a study's type from its foci, and measures how well that works on publications that it has not seen. */
export function reverseInference(options: ReverseInferenceOptions): Promise<ReverseInferenceResult> {
  return runAnalysis(analysis, options);
}
