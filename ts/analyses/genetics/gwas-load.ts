/** From the options of a linear scan to what the engine takes. */
import { VoxstatError } from "../../errors.ts";
import type { GwasOptions, GwasResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import type { ModelOptions } from "../../runtime/model.ts";
import { Scan } from "./scan.ts";
import { readScanTraits } from "./scan-traits.ts";

export async function load(options: GwasOptions, inputs: Inputs, run: ModelOptions): Promise<Loaded<GwasResult>> {
  const scan = await Scan.open(options, inputs, run);
  if (!scan) throw new VoxstatError("INVALID_OPTION", "`genotypes` names no file.");
  const traits = await readScanTraits(options, scan, inputs, false);
  const loaded = scan.loaded<GwasResult>(traits);
  return { ...loaded, values: { ...loaded.values, data: traits.values, names: traits.names } };
}
