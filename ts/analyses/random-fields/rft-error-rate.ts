import { VoxstatError } from "../../errors.ts";
import { schemas } from "../../generated/schemas.ts";
import type { RftErrorRateOptions, RftErrorRateResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<RftErrorRateOptions, RftErrorRateResult> = {
  name: "rftErrorRate",
  schema: schemas.rftErrorRate,
  async load({ data, mask }, inputs) {
    if (data === undefined && mask !== undefined) throw new VoxstatError("INVALID_OPTION", "`mask` needs `data`.");
    if (data === undefined) return { values: {} };
    const { values } = await (await import("./field-study.ts")).loadFieldStudy({ data, mask, oneSample: true }, inputs);
    return { values: { data: values.data } };
  },
  present: async (result) => (await import("./error-rate-presentation.ts")).present(result),
};

/** Measures the false-positive rate of convolution-field inference, on simulated noise or on your own null data. */
export function rftErrorRate(options: RftErrorRateOptions): Promise<RftErrorRateResult> {
  return runAnalysis(analysis, options);
}
