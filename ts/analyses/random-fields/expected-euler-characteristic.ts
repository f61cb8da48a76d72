import { schemas } from "../../generated/schemas.ts";
import type { ExpectedEulerCharacteristicOptions, ExpectedEulerCharacteristicResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ExpectedEulerCharacteristicOptions, ExpectedEulerCharacteristicResult> = {
  name: "expectedEulerCharacteristic",
  schema: schemas.expectedEulerCharacteristic,
  load: async (options, inputs) => (await import("./classic-load.ts")).loadExpected(options, inputs),
  present: async (result) => (await import("./expected-presentation.ts")).present(result),
};

/** Gives the expected Euler characteristic of a smooth field in a region, with its thresholds and p-values. */
export function expectedEulerCharacteristic(
  options: ExpectedEulerCharacteristicOptions,
): Promise<ExpectedEulerCharacteristicResult> {
  return runAnalysis(analysis, options);
}
