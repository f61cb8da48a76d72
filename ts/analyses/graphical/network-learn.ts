import { schemas } from "../../generated/schemas.ts";
import type { NetworkLearnOptions, NetworkLearnResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<NetworkLearnOptions, NetworkLearnResult> = {
  name: "networkLearn",
  schema: schemas.networkLearn,
  load: async (options, inputs) => (await import("./learn-load.ts")).loadNetwork(options, inputs),
  present: async (result) => (await import("./network-presentation.ts")).presentLearn(result),
};

/** Fits the tables of a Bayesian network or a hidden Markov model to cases, which may have missing values. */
export function networkLearn(options: NetworkLearnOptions): Promise<NetworkLearnResult> {
  return runAnalysis(analysis, options);
}
