/** A table of traits with its model and blocks, as the engine takes them. */

import { fileError, VoxstatError } from "../../errors.ts";
import type { ManyTraitTestOptions, PermutationGlmOptions } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import { isLong } from "../curves/long-table.ts";
import { loadModel } from "../permutation/glm-model.ts";
import { warnOfRepeats, warnOfTwins } from "../study/dependence.ts";
import { rowVariables } from "../study/rows.ts";

export type TraitOptions = Pick<
  ManyTraitTestOptions,
  (keyof ManyTraitTestOptions & keyof PermutationGlmOptions) | "missing" | "subset"
>;

export async function loadTraits(options: TraitOptions, inputs: Inputs): Promise<Record<string, unknown>> {
  const model = await loadModel({ ...options, needsAll: (options.missing ?? "drop") === "drop" }, inputs);
  const traits = model.tables.inputs[0] ?? rowVariables(options.data, model.selection, inputs);
  if (!traits)
    throw new VoxstatError("INVALID_OPTION", "`data` must be a table of traits. For maps, use permutationGlm.");
  const [{ subjects, selection }, warn] = [model, inputs.warn.bind(inputs)];
  if (subjects.base && isLong(subjects.base) && subjects.base.names.some((name) => /^node/i.test(name)))
    throw fileError(
      traits.source,
      "this is a long table, with a row per node. Give a row per subject, or use varyingCoefficients.",
      "INVALID_DATA",
    );
  if (selection && options.blocks === undefined && options.families === undefined) {
    warnOfRepeats(
      subjects,
      selection.kept,
      options.id,
      "If they are visits, keep one with `subset`, or set `blocks`.",
      warn,
    );
    warnOfTwins(subjects, selection.kept, "Set `families`.", warn);
  }
  const { design, contrasts, blocks, oneSample = options.oneSample } = model.values;
  return { data: traits.values, names: traits.names, design, contrasts, blocks, oneSample };
}
