import { schemas } from "../../generated/schemas.ts";
import type { KsTestOptions, KsTestResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<KsTestOptions, KsTestResult> = {
  name: "ksTest",
  schema: schemas.ksTest,
  load: async (options, inputs) => (await import("./ks-load.ts")).load(options, inputs),
  present: async (result) => (await import("./ks-presentation.ts")).present(result),
};

/** Tests whether an autocorrelated series has a given distribution, or two series or conditions the same one. */
export function ksTest(options: KsTestOptions): Promise<KsTestResult> {
  return runAnalysis(analysis, options);
}
