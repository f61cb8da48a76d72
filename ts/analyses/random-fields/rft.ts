import { schemas } from "../../generated/schemas.ts";
import type { RftOptions, RftResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<RftOptions, RftResult> = {
  name: "rft",
  schema: schemas.rft,
  load: async (options, inputs) => (await import("./classic-load.ts")).loadRft(options, inputs),
  preview: async (options, inputs) =>
    options.statistic ? undefined : (await import("./field-study.ts")).preview(options, inputs),
  present: async (result) => (await import("./rft-presentation.ts")).present(result),
};

/** Corrects a smooth statistic map by classic random field theory, and gives the results table of SPM or FSL. */
export function rft(options: RftOptions): Promise<RftResult> {
  return runAnalysis(analysis, options);
}
