import { schemas } from "../../generated/schemas.ts";
import type { ConnectivityOptions, ConnectivityResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ConnectivityOptions, ConnectivityResult> = {
  name: "connectivity",
  schema: schemas.connectivity,
  load: async (options, inputs) => (await import("./load.ts")).load(options, inputs),
  present: async (result) => (await import("./presentation.ts")).present(result),
};

/** Estimates the correlations between regions while allowing for autocorrelation in time, and compares two groups. */
export function connectivity(options: ConnectivityOptions): Promise<ConnectivityResult> {
  return runAnalysis(analysis, options);
}
