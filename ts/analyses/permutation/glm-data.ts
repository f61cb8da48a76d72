/** The data sets of a permutation GLM, and its voxelwise regressors. */
import type { Layout } from "../../data/layout.ts";
import type { PermutationGlmOptions } from "../../generated/types.ts";
import { type Dataset, loadDataset } from "../../io/dataset/load.ts";
import type { Responses } from "../../io/dataset/masking.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { LoadedModel } from "./glm-model.ts";

export interface LoadedData {
  /** `data`, then `otherData`. */
  datasets: Dataset[];
  layouts: Layout[];
  voxelwise: Responses[];
}

export async function loadData(
  options: PermutationGlmOptions,
  _model: LoadedModel,
  inputs: Inputs,
): Promise<LoadedData> {
  const loaded = [];
  for (const data of [options.data, ...(options.otherData ?? [])])
    loaded.push(await loadDataset(data, options.mask, inputs));
  const voxelwise = [];
  for (const data of options.voxelwise ?? [])
    voxelwise.push((await loadDataset(data, options.mask, inputs)).dataset.responses);
  return { datasets: loaded.map(({ dataset }) => dataset), layouts: loaded.map(({ layout }) => layout), voxelwise };
}
