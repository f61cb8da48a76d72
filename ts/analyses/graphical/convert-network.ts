import { schemas } from "../../generated/schemas.ts";
import type { ConvertNetworkOptions, ConvertNetworkResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ConvertNetworkOptions, ConvertNetworkResult> = {
  name: "convertNetwork",
  schema: schemas.convertNetwork,
  load: async (options, inputs) => (await import("./convert-load.ts")).load(options, inputs),
  present: async (result) => (await import("./network-presentation.ts")).presentConvert(result),
};

/** Reads and checks a Bayesian or Markov network, and writes it as BIF, XMLBIF, UAI and JSON. */
export function convertNetwork(options: ConvertNetworkOptions): Promise<ConvertNetworkResult> {
  return runAnalysis(analysis, options);
}
