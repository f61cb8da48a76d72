/** The data sets of a permutation GLM, and its voxelwise regressors. */
import type { Layout } from "../../data/layout.ts";
import type { Mesh } from "../../data/mesh.ts";
import type { Variables } from "../../design/subjects.ts";
import type { PermutationGlmOptions } from "../../generated/types.ts";
import { alphabeticalOrder, repeatedFiles } from "../../io/dataset/file-order.ts";
import {
  assertSameSubjects,
  type Dataset,
  type LoadedDataset,
  loadTogether,
  type Measure,
} from "../../io/dataset/load.ts";
import { matrixStack, openStack, type Stack, selected } from "../../io/dataset/stack.ts";
import type { Responses } from "../../io/dataset/store.ts";
import type { DataInput, DataInputs, Inputs } from "../../io/inputs.ts";
import { measuresOf } from "./glm-geometry.ts";
import type { LoadedModel } from "./glm-model.ts";

export interface LoadedData {
  /** `data`, then `otherData`. */
  datasets: Dataset[];
  layouts: Layout[];
  voxelwise: Responses[];
  meshes: Mesh[];
}

/** One input stands for a list of one. */
const listOf = (given: DataInputs | undefined): DataInputs => (Array.isArray(given) ? given : given ? [given] : []);

export async function loadData(
  options: PermutationGlmOptions,
  model: Pick<LoadedModel, "tables" | "selection">,
  inputs: Inputs,
): Promise<LoadedData> {
  async function open(option: string, label: string, input: DataInput, table: Variables | undefined): Promise<Stack> {
    if (table) return matrixStack(table.source, table.values, table.names);
    const stack = await openStack(option, input, inputs, label);
    if (option !== "voxelwise") inputs.warn(...repeatedFiles(option, stack.files));
    if (options.design || options.covariates) inputs.warn(...alphabeticalOrder(option, stack.files));
    return model.selection ? selected(stack, model.selection) : stack;
  }

  const stacks = [await open("data", "data", options.data, model.tables.inputs[0])];
  for (const [i, input] of listOf(options.otherData).entries())
    stacks.push(await open("otherData", `otherData[${i}]`, input, model.tables.inputs[i + 1]));
  const regressors: Stack[] = [];
  for (const [i, input] of listOf(options.voxelwise).entries())
    regressors.push(await open("voxelwise", `voxelwise[${i}]`, input, model.tables.voxelwise[i]));
  assertSameSubjects([...stacks, ...regressors]);
  const measures = await measuresOf(stacks, options, inputs);

  const isJoint = regressors.length > 0 || (options.combine !== undefined && options.combineOver !== "contrasts");
  const [all, voxelwise]: [LoadedDataset[], Responses[]] = [[], []];
  for (const group of isJoint ? [measures] : measures.map((measure) => [measure])) {
    const together = await loadTogether(group, regressors, inputs);
    all.push(...together.loaded);
    voxelwise.push(...together.regressors);
  }
  const [datasets, layouts] = [all.map(({ dataset }) => dataset), all.map(({ layout }) => layout)];
  return { datasets, layouts, voxelwise, meshes: meshesOf(measures) };
}

/** Each mesh once, in the order of the inputs. */
function meshesOf(measures: Measure[]): Mesh[] {
  const all = measures.flatMap(({ surfaces }) => surfaces.flatMap((surface) => surface?.mesh ?? []));
  return all.filter((mesh, i) => all.findIndex(({ vertices }) => vertices === mesh.vertices) === i);
}
