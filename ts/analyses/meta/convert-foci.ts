import { schemas } from "../../generated/schemas.ts";
import type { ConvertFociOptions, ConvertFociResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ConvertFociOptions, ConvertFociResult> = {
  name: "convertFoci",
  schema: schemas.convertFoci,
  load: async (options, inputs) => (await import("./convert-load.ts")).load(options, inputs),
  present: async (result) => (await import("./convert-load.ts")).present(result),
};

/** Merges files of foci, converts their space, and writes them as Sleuth text, NIMADS and tables. */
export function convertFoci(options: ConvertFociOptions): Promise<ConvertFociResult> {
  return runAnalysis(analysis, options);
}
