import { schemas } from "../../generated/schemas.ts";
import type { SimulateSurfaceOptions, SimulateSurfaceResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SimulateSurfaceOptions, SimulateSurfaceResult> = {
  name: "simulateSurface",
  schema: schemas.simulateSurface,
  load: async (options, inputs) => (await import("./simulation.ts")).load(options, inputs),
  present: async (result) => (await import("./simulation.ts")).present(result),
};

/** Simulates a run of task fMRI on a surface, with known effects. */
export function simulateSurface(options: SimulateSurfaceOptions): Promise<SimulateSurfaceResult> {
  return runAnalysis(analysis, options);
}
