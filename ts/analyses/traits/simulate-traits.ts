import { schemas } from "../../generated/schemas.ts";
import type { SimulateTraitsOptions, SimulateTraitsResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SimulateTraitsOptions, SimulateTraitsResult> = {
  name: "simulateTraits",
  schema: schemas.simulateTraits,
  load: async () => ({ values: {} }),
  present: async (result) => (await import("./simulated-presentation.ts")).present(result),
};

/** Simulates two groups with many correlated traits, some of which are shifted in the second. */
export function simulateTraits(options: SimulateTraitsOptions): Promise<SimulateTraitsResult> {
  return runAnalysis(analysis, options);
}
