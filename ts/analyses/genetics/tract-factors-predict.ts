import { schemas } from "../../generated/schemas.ts";
import type { TractFactorsPredictOptions, TractFactorsPredictResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<TractFactorsPredictOptions, TractFactorsPredictResult> = {
  name: "tractFactorsPredict",
  schema: schemas.tractFactorsPredict,
  load: async (options, inputs) => (await import("./tract-factors-model.ts")).load(options, inputs),
  present: async (result) => (await import("./tract-factors-predicted.ts")).present(result),
};

/** Scores new subjects on the common factors of an earlier fit. */
export function tractFactorsPredict(options: TractFactorsPredictOptions): Promise<TractFactorsPredictResult> {
  return runAnalysis(analysis, options);
}
