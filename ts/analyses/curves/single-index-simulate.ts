import { schemas } from "../../generated/schemas.ts";
import type { SingleIndexSimulateOptions, SingleIndexSimulateResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SingleIndexSimulateOptions, SingleIndexSimulateResult> = {
  name: "singleIndexSimulate",
  schema: schemas.singleIndexSimulate,
  load: async () => ({ values: {}, complete: (await import("./single-index-tables.ts")).withSimulatedTables }),
  present: async (result) => (await import("./single-index-samples.ts")).presentSimulation(result),
};

/** Draws curves from the single-index model, with a known truth. */
export function singleIndexSimulate(options: SingleIndexSimulateOptions = {}): Promise<SingleIndexSimulateResult> {
  return runAnalysis(analysis, options);
}
