import { schemas } from "../../generated/schemas.ts";
import type { MkdaOptions, MkdaResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<MkdaOptions, MkdaResult> = {
  name: "mkda",
  schema: schemas.mkda,
  load: async (options, inputs) => (await import("./kernel-load.ts")).loadMkda(options, inputs),
  present: async (result) => (await import("./kernel-presentation.ts")).presentMkda(result),
};

/** Finds where many experiments report a peak nearby, and where one group does so more often than the others. */
export function mkda(options: MkdaOptions): Promise<MkdaResult> {
  return runAnalysis(analysis, options);
}
