/** From the options of a first-level analysis to what the engine takes. */
import type { FirstLevelOptions, FirstLevelResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { sideBySide } from "../study/variables.ts";
import { loadRuns } from "./runs.ts";

export async function load(options: FirstLevelOptions, inputs: Inputs): Promise<Loaded<FirstLevelResult>> {
  const { values, layout, meshes, names } = await loadRuns(options, inputs);
  function complete(result: FirstLevelResult): FirstLevelResult {
    if (names) {
      for (const test of [...result.contrasts, ...result.fTests]) {
        const { statistic, z, p, pFdr } = test;
        const effect = "cope" in test && { cope: test.cope, varcope: test.varcope };
        test.variables = sideBySide(names, result.mask, { ...effect, statistic, z, p, pFdr });
      }
    }
    return meshes.length > 0 ? { ...result, meshes } : result;
  }
  return { values, expand: layout.expand, complete };
}
