import { schemas } from "../../generated/schemas.ts";
import type { SimulateFieldOptions, SimulateFieldResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SimulateFieldOptions, SimulateFieldResult> = {
  name: "simulateField",
  schema: schemas.simulateField,
  load: async (options, inputs) => (await import("./simulate-field-load.ts")).load(options, inputs),
  present: async (result) => (await import("./simulate-field-presentation.ts")).present(result),
};

/** Simulates smooth random fields, with or without a signal, and the distribution of their maximum. */
export function simulateField(options: SimulateFieldOptions): Promise<SimulateFieldResult> {
  return runAnalysis(analysis, options);
}
