import { schemas } from "../../generated/schemas.ts";
import type { LgcpOptions, LgcpResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<LgcpOptions, LgcpResult> = {
  name: "lgcp",
  schema: schemas.lgcp,
  load: async (options, inputs) => (await import("./lgcp-load.ts")).load(options, inputs),
  present: async (result) => (await import("./lgcp-presentation.ts")).present(result),
};

/** Fits posterior maps of where studies report foci, and of how covariates change that. */
export function lgcp(options: LgcpOptions): Promise<LgcpResult> {
  return runAnalysis(analysis, options);
}
