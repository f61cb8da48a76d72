import { schemas } from "../../generated/schemas.ts";
import type { ConvolutionRftOptions, ConvolutionRftResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ConvolutionRftOptions, ConvolutionRftResult> = {
  name: "convolutionRft",
  schema: schemas.convolutionRft,
  load: async (options, inputs) => (await import("./convolution-load.ts")).load(options, inputs),
  preview: async (options, inputs) => (await import("./field-study.ts")).preview(options, inputs),
  present: async (result) => (await import("./convolution-presentation.ts")).present(result),
};

/** Finds where an effect is by random field theory, at the nominal error rate and with no shuffles. */
export function convolutionRft(options: ConvolutionRftOptions): Promise<ConvolutionRftResult> {
  return runAnalysis(analysis, options);
}
