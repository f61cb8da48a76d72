import { schemas } from "../../generated/schemas.ts";
import type { HugeOptions, HugeResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<HugeOptions, HugeResult> = {
  name: "huge",
  schema: schemas.huge,
  load: async (options, inputs) => (await import("./load.ts")).load(options, inputs, true),
  present: async (result) => (await import("./huge-presentation.ts")).present(result),
};

/** Finds subgroups of subjects by their effective connectivity, in one hierarchical dynamic causal model (HUGE). */
export function huge(options: HugeOptions): Promise<HugeResult> {
  return runAnalysis(analysis, options);
}
