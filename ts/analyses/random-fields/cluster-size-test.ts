import { schemas } from "../../generated/schemas.ts";
import type { ClusterSizeTestOptions, ClusterSizeTestResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ClusterSizeTestOptions, ClusterSizeTestResult> = {
  name: "clusterSizeTest",
  schema: schemas.clusterSizeTest,
  load: async (options, inputs) => (await import("./cluster-size-load.ts")).load(options, inputs),
  preview: async (options, inputs) =>
    options.data === undefined ? undefined : (await import("./field-study.ts")).preview(options, inputs),
  present: async (result) => (await import("./cluster-size-presentation.ts")).present(result),
};

/** Tests each cluster's size and each peak's height against the smoothness at that peak. */
export function clusterSizeTest(options: ClusterSizeTestOptions): Promise<ClusterSizeTestResult> {
  return runAnalysis(analysis, options);
}
