import { schemas } from "../../generated/schemas.ts";
import type { SimulateConnectivityOptions, SimulateConnectivityResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SimulateConnectivityOptions, SimulateConnectivityResult> = {
  name: "simulateConnectivity",
  schema: schemas.simulateConnectivity,
  load: async (options, inputs) => ({ values: await (await import("./law-load.ts")).statedLaw(options, inputs) }),
  present: async (result) => (await import("./law-presentation.ts")).presentSimulation(result),
};

/** Simulates region series whose covariance is the product of one in time and one in space. */
export function simulateConnectivity(options: SimulateConnectivityOptions): Promise<SimulateConnectivityResult> {
  return runAnalysis(analysis, options);
}
