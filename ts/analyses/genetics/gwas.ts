import { schemas } from "../../generated/schemas.ts";
import type { GwasOptions, GwasResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<GwasOptions, GwasResult> = {
  name: "gwas",
  schema: schemas.gwas,
  load: async (options, inputs, run) => (await import("./gwas-load.ts")).load(options, inputs, run),
  present: async (result) => (await import("./gwas-presentation.ts")).present(result),
};

/** Regresses each trait on each variant of the genome, by least squares or under the ACE model for twins. */
export function gwas(options: GwasOptions): Promise<GwasResult> {
  return runAnalysis(analysis, options);
}
