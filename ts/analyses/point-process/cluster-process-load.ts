/** From the options of the cluster process to what the engine takes. */
import type { ClusterProcessOptions, ClusterProcessResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { loadCorpus } from "../meta/corpus.ts";
import { selectExperiments } from "../meta/experiments.ts";

export async function load(options: ClusterProcessOptions, inputs: Inputs): Promise<Loaded<ClusterProcessResult>> {
  return loadCorpus(await selectExperiments(options, "levels", inputs), options, inputs);
}
