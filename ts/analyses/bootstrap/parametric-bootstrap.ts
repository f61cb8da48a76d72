import { schemas } from "../../generated/schemas.ts";
import type { ParametricBootstrapOptions, ParametricBootstrapResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<ParametricBootstrapOptions, ParametricBootstrapResult> = {
  name: "parametricBootstrap",
  schema: schemas.parametricBootstrap,
  load: async (options, inputs) => (await import("./load.ts")).load(options, inputs),
  preview: async (options, inputs) => (await import("./load.ts")).preview(options, inputs),
  present: async (result) => (await import("./presentation.ts")).present(result),
};

/** An F test at every location of a large study, with family-wise error control by the parametric bootstrap. */
export function parametricBootstrap(options: ParametricBootstrapOptions): Promise<ParametricBootstrapResult> {
  return runAnalysis(analysis, options);
}
