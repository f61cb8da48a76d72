import { schemas } from "../../generated/schemas.ts";
import type { SurfaceGroupGlmOptions, SurfaceGroupGlmResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SurfaceGroupGlmOptions, SurfaceGroupGlmResult> = {
  name: "surfaceGroupGlm",
  schema: schemas.surfaceGroupGlm,
  load: async (options, inputs) => (await import("./group-load.ts")).load(options, inputs),
  present: async (result) => (await import("./presentation.ts")).presentGroup(result),
};

/** Where the average effect of several results of `surfaceGlm` exceeds a given size. */
export function surfaceGroupGlm(options: SurfaceGroupGlmOptions): Promise<SurfaceGroupGlmResult> {
  return runAnalysis(analysis, options);
}
