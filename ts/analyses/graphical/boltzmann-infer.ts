import { schemas } from "../../generated/schemas.ts";
import type { BoltzmannInferOptions, BoltzmannInferResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<BoltzmannInferOptions, BoltzmannInferResult> = {
  name: "boltzmannInfer",
  schema: schemas.boltzmannInfer,
  load: async (options, inputs) => ({
    values: {
      couplings: await inputs.matrix("couplings", options.couplings),
      edges: await inputs.matrix("edges", options.edges),
      fields: await inputs.matrix("fields", options.fields),
      support: await inputs.matrix("support", options.support),
    },
  }),
  present: async (result) => (await import("./boltzmann-presentation.ts")).presentInfer(result),
};

/** Gives the means, covariances and normaliser of a Boltzmann machine or Ising model, exactly or by mean field. */
export function boltzmannInfer(options: BoltzmannInferOptions): Promise<BoltzmannInferResult> {
  return runAnalysis(analysis, options);
}
