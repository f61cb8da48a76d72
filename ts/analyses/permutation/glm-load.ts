/** From the options of a permutation GLM to what the engine takes. */
import type { PermutationGlmOptions, PermutationGlmResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { customAnswerer } from "./glm-custom.ts";
import { loadData } from "./glm-data.ts";
import { loadModel } from "./glm-model.ts";

export async function load(options: PermutationGlmOptions, inputs: Inputs): Promise<Loaded<PermutationGlmResult>> {
  // The small files first, so that a fault in one shows before the images are read.
  const shufflesFrom = await inputs.matrix("shufflesFrom", options.shufflesFrom);
  const model = await loadModel(options, inputs);
  const { datasets, layouts, voxelwise, meshes } = await loadData(options, model, inputs);
  const answer =
    options.customStatistic === undefined
      ? undefined
      : customAnswerer(options.customStatistic, datasets, layouts, inputs);
  const [data, ...otherData] = datasets;
  return {
    values: { ...model.values, shufflesFrom, data, otherData, voxelwise, customStatistic: answer !== undefined },
    expand: (map) => layouts[map.input].expand(map),
    answer,
    complete: (result) => model.complete(meshes.length > 0 ? { ...result, meshes } : result),
  };
}
