/** The model of a permutation GLM as matrices, and the subjects and tables that go with it. */
import type { Matrix } from "../../data/table.ts";
import type { PermutationGlmOptions, PermutationGlmResult } from "../../generated/types.ts";
import type { Inputs, MatrixInput } from "../../io/inputs.ts";
import type { LabelsInput } from "../../io/table/inputs.ts";

/** The responses in a table: a row per analysed subject, already joined, selected and ordered. */
export interface Variables {
  /** The file's name, for messages. */
  source: string;
  names: string[];
  values: Matrix;
}

export interface LoadedModel {
  /** Options for the engine. They replace the user's. */
  values: Record<string, unknown>;
  /** For each of `data` and `otherData`, and for each of `voxelwise`: its responses, if it is a table. */
  tables: { inputs: (Variables | undefined)[]; voxelwise: (Variables | undefined)[] };
  /** If a table has a row for each map of the other inputs: its name, its number of rows, and those to analyse, ascending. */
  selection?: { source: string; rows: number; kept: number[] };
  complete(result: PermutationGlmResult): PermutationGlmResult;
}

export async function loadModel(options: PermutationGlmOptions, inputs: Inputs): Promise<LoadedModel> {
  const labels = (option: string, input: LabelsInput | undefined): Promise<Matrix | undefined> =>
    inputs.matrix(option, (Array.isArray(input) ? input.map((label) => [label].flat()) : input) as MatrixInput);
  const values = {
    design: await inputs.matrix("design", options.design),
    contrasts: await inputs.matrix("contrasts", options.contrasts),
    fTests: await inputs.matrix("fTests", options.fTests),
    blocks: await labels("blocks", options.blocks),
    varianceGroups: options.varianceGroups === "auto" ? "auto" : await labels("varianceGroups", options.varianceGroups),
  };
  return { values, tables: { inputs: [], voxelwise: [] }, complete: (result) => result };
}
