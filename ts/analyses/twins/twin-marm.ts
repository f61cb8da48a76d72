import { schemas } from "../../generated/schemas.ts";
import type { TwinMarmOptions, TwinMarmResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<TwinMarmOptions, TwinMarmResult> = {
  name: "twinMarm",
  schema: schemas.twinMarm,
  load: async (options, inputs) => (await import("./load.ts")).loadTwinMarm(options, inputs),
  present: async (result) => (await import("./marm-presentation.ts")).present(result),
};

/** Maps heritability and the effects of covariates in twins, smoothing the estimates adaptively and keeping edges. */
export function twinMarm(options: TwinMarmOptions): Promise<TwinMarmResult> {
  return runAnalysis(analysis, options);
}
