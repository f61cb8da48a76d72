import { schemas } from "../../generated/schemas.ts";
import type { ClassifyFociOptions, ClassifyFociResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ClassifyFociOptions, ClassifyFociResult> = {
  name: "classifyFoci",
  schema: schemas.classifyFoci,
  load: async (options, inputs) => (await import("./classifier-load.ts")).loadClassification(options, inputs),
  present: async (result) => (await import("./classifier-presentation.ts")).presentClassification(result),
};

/** Says which type of study produced new foci, with a saved classifier or point-process fit. */
export function classifyFoci(options: ClassifyFociOptions): Promise<ClassifyFociResult> {
  return runAnalysis(analysis, options);
}
