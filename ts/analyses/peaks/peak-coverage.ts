import { schemas } from "../../generated/schemas.ts";
import type { PeakCoverageOptions, PeakCoverageResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<PeakCoverageOptions, PeakCoverageResult> = {
  name: "peakCoverage",
  schema: schemas.peakCoverage,
  load: async () => ({ values: {} }),
  present: async (result) => (await import("./regions-coverage-presentation.ts")).present(result),
};

/** Simulates studies with one known peak, and counts how often each kind of confidence region holds it. */
export function peakCoverage(options: PeakCoverageOptions): Promise<PeakCoverageResult> {
  return runAnalysis(analysis, options);
}
