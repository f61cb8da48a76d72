import { schemas } from "../../generated/schemas.ts";
import type { NetworkInferOptions, NetworkInferResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<NetworkInferOptions, NetworkInferResult> = {
  name: "networkInfer",
  schema: schemas.networkInfer,
  load: async (options, inputs) => (await import("./infer-load.ts")).load(options, inputs),
  present: async (result) => (await import("./network-presentation.ts")).presentInfer(result),
};

/** Gives the probabilities in a Bayesian or Markov network, in the light of evidence. */
export function networkInfer(options: NetworkInferOptions): Promise<NetworkInferResult> {
  return runAnalysis(analysis, options);
}
