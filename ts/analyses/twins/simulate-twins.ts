import { schemas } from "../../generated/schemas.ts";
import type { SimulateTwinsOptions, SimulateTwinsResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SimulateTwinsOptions, SimulateTwinsResult> = {
  name: "simulateTwins",
  schema: schemas.simulateTwins,
  load: async (options) => (await import("./phantom.ts")).load(options),
  present: async (result) => (await import("./phantom.ts")).present(result),
};

/** Simulates images of twins under the ACE model: four squares or boxes on a background, each with its own heritability. */
export function simulateTwins(options: SimulateTwinsOptions): Promise<SimulateTwinsResult> {
  return runAnalysis(analysis, options);
}
