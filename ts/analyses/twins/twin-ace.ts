import { schemas } from "../../generated/schemas.ts";
import type { TwinAceOptions, TwinAceResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<TwinAceOptions, TwinAceResult> = {
  name: "twinAce",
  schema: schemas.twinAce,
  load: async (options, inputs) => (await import("./load.ts")).loadTwinAce(options, inputs),
  present: async (result) => (await import("./ace-presentation.ts")).present(result),
};

/** Fits a twin model by maximum likelihood or REML at every voxel, vertex or column, for maps of heritability. */
export function twinAce(options: TwinAceOptions): Promise<TwinAceResult> {
  return runAnalysis(analysis, options);
}
