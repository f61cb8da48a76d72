import { schemas } from "../../generated/schemas.ts";
import type { StreamingGlmOptions, StreamingGlmResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<StreamingGlmOptions, StreamingGlmResult> = {
  name: "streamingGlm",
  schema: schemas.streamingGlm,
  load: async (options, inputs) => (await import("./load.ts")).load(options, inputs),
  preview: async (options, inputs) => (await import("./load.ts")).preview(options, inputs),
  present: async (result) => (await import("./presentation.ts")).present(result),
};

/** Mean, SD, Cohen's d and a linear model of any number of images, read one at a time, each with its own mask. */
export function streamingGlm(options: StreamingGlmOptions): Promise<StreamingGlmResult> {
  return runAnalysis(analysis, options);
}
