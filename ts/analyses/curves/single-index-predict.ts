import { schemas } from "../../generated/schemas.ts";
import type { SingleIndexPredictOptions, SingleIndexPredictResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SingleIndexPredictOptions, SingleIndexPredictResult> = {
  name: "singleIndexPredict",
  schema: schemas.singleIndexPredict,
  load: async (options, inputs) => (await import("./single-index-model.ts")).loadPrediction(options, inputs),
  present: async (result) => (await import("./single-index-samples.ts")).presentPrediction(result),
};

/** Gives the expected curves of new subjects from a single-index fit. */
export function singleIndexPredict(options: SingleIndexPredictOptions): Promise<SingleIndexPredictResult> {
  return runAnalysis(analysis, options);
}
