import { schemas } from "../../generated/schemas.ts";
import type { BoltzmannLearnOptions, BoltzmannLearnResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<BoltzmannLearnOptions, BoltzmannLearnResult> = {
  name: "boltzmannLearn",
  schema: schemas.boltzmannLearn,
  load: async (options, inputs) => (await import("./learn-load.ts")).loadBoltzmann(options, inputs),
  present: async (result) => (await import("./boltzmann-presentation.ts")).presentLearn(result),
};

/** Fits a Boltzmann machine or Ising model to binary data, or the tables of any Markov network to cases. */
export function boltzmannLearn(options: BoltzmannLearnOptions): Promise<BoltzmannLearnResult> {
  return runAnalysis(analysis, options);
}
