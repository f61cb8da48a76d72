import { schemas } from "../../generated/schemas.ts";
import type { BuildAtlasOptions, BuildAtlasResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<BuildAtlasOptions, BuildAtlasResult> = {
  name: "buildAtlas",
  schema: schemas.buildAtlas,
  load: async (options, inputs) => (await import("./atlas-load.ts")).loadLabelVolumes(options, inputs),
  present: async (result) => (await import("./atlas-presentation.ts")).present(result),
};

/** Makes a tissue atlas and a local tissue correlation map from aligned label volumes. */
export function buildAtlas(options: BuildAtlasOptions): Promise<BuildAtlasResult> {
  return runAnalysis(analysis, options);
}
