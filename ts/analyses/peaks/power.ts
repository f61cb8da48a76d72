import { schemas } from "../../generated/schemas.ts";
import type { PowerOptions, PowerResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<PowerOptions, PowerResult> = {
  name: "power",
  schema: schemas.power,
  load: async () => ({ values: {} }),
  present: async (result) => (await import("./power-presentation.ts")).present(result),
};

/** Gives the subjects that a t or F test needs, its power, or the smallest effect that it can find. */
export function power(options: PowerOptions): Promise<PowerResult> {
  return runAnalysis(analysis, options);
}
