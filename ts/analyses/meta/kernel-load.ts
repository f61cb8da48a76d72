/** From the options of ALE and MKDA to what the engine takes. */
import { VoxstatError } from "../../errors.ts";
import type { AleOptions, MkdaOptions } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import { loadCorpus } from "./corpus.ts";
import { type Grouping, selectExperiments } from "./experiments.ts";

export async function loadAle(options: AleOptions, grouping: Grouping, inputs: Inputs): ReturnType<typeof loadCorpus> {
  const advice = options.fwhm === undefined ? "give one `fwhm` for all" : undefined;
  return loadCorpus(await selectExperiments(options, grouping, inputs), options, inputs, advice);
}

export async function loadMkda(options: MkdaOptions, inputs: Inputs): ReturnType<typeof loadCorpus> {
  const { otherFoci, group, levels, chiSquare = otherFoci !== undefined || (group !== undefined && !levels) } = options;
  if (otherFoci !== undefined && !chiSquare)
    throw new VoxstatError("INVALID_OPTION", "`otherFoci` are for `chiSquare`.");
  const selection = await selectExperiments(options, chiSquare ? "pair" : "pooled", inputs);
  const { weighted = selection.experiments.some(({ facts }) => facts.get("subjects") != null) } = options;
  const { values, expand } = await loadCorpus(selection, options, inputs, weighted ? "turn `weighted` off" : undefined);
  return { values: { ...values, weighted, chiSquare }, expand };
}
