/** A table of traits with its model and blocks, as the engine takes them. */
import { VoxstatError } from "../../errors.ts";
import type { ManyTraitTestOptions, PermutationGlmOptions } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import { loadModel } from "../permutation/glm-model.ts";
import { rowVariables } from "../study/rows.ts";

export type TraitOptions = Pick<
  ManyTraitTestOptions,
  (keyof ManyTraitTestOptions & keyof PermutationGlmOptions) | "missing"
>;

export async function loadTraits(options: TraitOptions, inputs: Inputs): Promise<Record<string, unknown>> {
  const model = await loadModel({ ...options, needsAll: (options.missing ?? "drop") === "drop" }, inputs);
  const traits = model.tables.inputs[0] ?? rowVariables(options.data, model.selection, inputs);
  if (!traits)
    throw new VoxstatError("INVALID_OPTION", "`data` must be a table of traits. For maps, use permutationGlm.");
  const { design, contrasts, blocks, oneSample = options.oneSample } = model.values;
  return { data: traits.values, names: traits.names, design, contrasts, blocks, oneSample };
}
