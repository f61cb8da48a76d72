import { schemas } from "../../generated/schemas.ts";
import type { ClusterProcessOptions, ClusterProcessResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ClusterProcessOptions, ClusterProcessResult> = {
  name: "clusterProcess",
  schema: schemas.clusterProcess,
  load: async (options, inputs) => (await import("./cluster-process-load.ts")).load(options, inputs),
  present: async (result) => (await import("./cluster-process-presentation.ts")).present(result),
};

/** Finds the population centres about which studies' foci cluster, and how sure each one is. */
export function clusterProcess(options: ClusterProcessOptions): Promise<ClusterProcessResult> {
  return runAnalysis(analysis, options);
}
