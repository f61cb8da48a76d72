import { schemas } from "../../generated/schemas.ts";
import type { SimulateFociOptions, SimulateFociResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SimulateFociOptions, SimulateFociResult> = {
  name: "simulateFoci",
  schema: schemas.simulateFoci,
  load: async (options, inputs) => (await import("./classifier-load.ts")).loadSimulation(options, inputs),
  present: async (result) => (await import("./classifier-presentation.ts")).presentSimulation(result),
};

/** Draws the foci of new studies from a point-process fit. */
export function simulateFoci(options: SimulateFociOptions): Promise<SimulateFociResult> {
  return runAnalysis(analysis, options);
}
