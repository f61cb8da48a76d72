import { schemas } from "../../generated/schemas.ts";
import type { SurfaceGlmOptions, SurfaceGlmResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SurfaceGlmOptions, SurfaceGlmResult> = {
  name: "surfaceGlm",
  schema: schemas.surfaceGlm,
  load: async (options, inputs) => (await import("./subject-load.ts")).load(options, inputs),
  present: async (result) => (await import("./presentation.ts")).presentSubject(result),
};

/** Where one person's task effect exceeds a given size, under a spatial prior on the cortex. */
export function surfaceGlm(options: SurfaceGlmOptions): Promise<SurfaceGlmResult> {
  return runAnalysis(analysis, options);
}
