import { schemas } from "../../generated/schemas.ts";
import type { ConnectivityEfficiencyOptions, ConnectivityEfficiencyResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ConnectivityEfficiencyOptions, ConnectivityEfficiencyResult> = {
  name: "connectivityEfficiency",
  schema: schemas.connectivityEfficiency,
  load: async () => ({ values: {} }),
  present: async (result) => (await import("./efficiency-presentation.ts")).present(result),
};

/** Gives the variances of a correlation's moment and maximum-likelihood estimators under AR(1) noise. */
export function connectivityEfficiency(options: ConnectivityEfficiencyOptions): Promise<ConnectivityEfficiencyResult> {
  return runAnalysis(analysis, options);
}
