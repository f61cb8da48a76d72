import { schemas } from "../../generated/schemas.ts";
import type { DcmOptions, DcmResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<DcmOptions, DcmResult> = {
  name: "dcm",
  schema: schemas.dcm,
  load: async (options, inputs) => (await import("./load.ts")).load(options, inputs, false),
  present: async (result) => (await import("./dcm-presentation.ts")).present(result),
};

/** Effective connectivity from task fMRI: inverts a dynamic causal model for each subject, and compares networks. */
export function dcm(options: DcmOptions): Promise<DcmResult> {
  return runAnalysis(analysis, options);
}
