import { schemas } from "../../generated/schemas.ts";
import type { BinaryStepDownOptions, BinaryStepDownResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<BinaryStepDownOptions, BinaryStepDownResult> = {
  name: "binaryStepDown",
  schema: schemas.binaryStepDown,
  load: async (options, inputs) => (await import("./binary-step-down-load.ts")).load(options, inputs),
  present: async (result) => (await import("./binary-step-down-presentation.ts")).present(result),
};

/** Finds which binary outcomes differ between two groups, given covariates, with family-wise error control. */
export function binaryStepDown(options: BinaryStepDownOptions): Promise<BinaryStepDownResult> {
  return runAnalysis(analysis, options);
}
