/** From the options of the adaptive projection test to what the engine takes. */
import { treeBySize } from "../../design/blocks.ts";
import { VoxstatError } from "../../errors.ts";
import type {
  AdaptiveProjectionOptions as Options,
  AdaptiveProjectionResult as Result,
} from "../../generated/types.ts";
import { type Inputs, matrixOfRows } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import type { ModelOptions } from "../../runtime/model.ts";
import { selectedRows } from "../study/tables.ts";
import { loadTraits } from "../traits/trait-study.ts";
import { Scan } from "./scan.ts";
import { readScanTraits } from "./scan-traits.ts";

/** A scan joins its subjects by ID, so labels in a file of their own would have no order to follow. */
function labelColumn({ blocks, families }: Options): string | undefined {
  const given = families ?? blocks;
  const isName = typeof given === "string" && !/[/\\]/.test(given);
  if (given === undefined || (isName && (blocks === undefined || families === undefined))) return given;
  throw new VoxstatError("INVALID_BLOCKS", "In a scan, give either `blocks` or `families`, as the name of a column.");
}

export async function load(options: Options, inputs: Inputs, run: ModelOptions): Promise<Loaded<Result>> {
  const scan = await Scan.open(options, inputs, run);
  if (!scan) return { values: await loadTraits(options, inputs) };
  const name = labelColumn(options);
  const needsAll = (options.missing ?? "drop") === "drop";
  const traits = await readScanTraits(options, scan, inputs, needsAll, name === undefined ? [] : [name]);
  const labels = name === undefined ? undefined : selectedRows(traits.column(name), undefined, undefined);
  const tree = labels && (options.families === undefined ? labels : treeBySize(labels.flat(), true));
  const [loaded, blocks] = [scan.loaded<Result>(traits), tree && matrixOfRows(tree, "blocks")];
  return { ...loaded, values: { ...loaded.values, data: traits.values, names: traits.names, blocks } };
}
