import { schemas } from "../../generated/schemas.ts";
import type { FunctionalPcaOptions, FunctionalPcaResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<FunctionalPcaOptions, FunctionalPcaResult> = {
  name: "functionalPca",
  schema: schemas.functionalPca,
  load: async (options, inputs) => (await import("./pca-load.ts")).load(options, inputs),
  present: async (result) => (await import("./pca-presentation.ts")).present(result),
};

/** Finds the main ways in which subjects' curves differ, with each subject's scores. */
export function functionalPca(options: FunctionalPcaOptions): Promise<FunctionalPcaResult> {
  return runAnalysis(analysis, options);
}
