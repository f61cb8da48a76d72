import { schemas } from "../../generated/schemas.ts";
import type { EulerCharacteristicCurveOptions, EulerCharacteristicCurveResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<EulerCharacteristicCurveOptions, EulerCharacteristicCurveResult> = {
  name: "eulerCharacteristicCurve",
  schema: schemas.eulerCharacteristicCurve,
  load: async (options, inputs) => (await import("./classic-load.ts")).loadCurve(options, inputs),
  preview: async (options, inputs) =>
    options.statistic ? undefined : (await import("./field-study.ts")).preview(options, inputs),
  present: async (result) => (await import("./euler-curve-presentation.ts")).present(result),
};

/** Counts the Euler characteristic of statistic maps at every height, to compare it with random field theory. */
export function eulerCharacteristicCurve(
  options: EulerCharacteristicCurveOptions,
): Promise<EulerCharacteristicCurveResult> {
  return runAnalysis(analysis, options);
}
