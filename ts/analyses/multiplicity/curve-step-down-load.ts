/** From the options of a step-down test of curves to what the engine takes. */
import { indices } from "../../data/frame.ts";
import { VoxstatError } from "../../errors.ts";
import type { CurveStepDownOptions, CurveStepDownResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { loadGroups } from "./groups.ts";
import { checkedVariates, completion, plainData } from "./responses.ts";

const COLUMNS = ["statistic", "grandMean", "rmsTreatment", "rmsError"];

export async function load(options: CurveStepDownOptions, inputs: Inputs): Promise<Loaded<CurveStepDownResult>> {
  const grouped = await loadGroups(options, inputs);
  const table = plainData(options, grouped, inputs);
  if (!table) throw new VoxstatError("INVALID_OPTION", "`data` must be a table of curves. For maps, use stepDown.");
  const header = table.names.map((name) => (name.trim() ? Number(name.replace(",", ".")) : Number.NaN));
  const others = indices(header.length).filter((i) => !Number.isFinite(header[i]));
  if (!options.grid && !options.basis && !options.columns && others.length > 0 && 2 * others.length < header.length) {
    const cause = `the header gives positions on the curves, but "${table.names[others[0]]}" is not a number`;
    throw new VoxstatError("INVALID_DATA", `${table.source}: ${cause}. Remove that column, or pick the \`columns\`.`);
  }
  const { responses, layout } = checkedVariates(table, grouped);
  const complete = (result: CurveStepDownResult): CurveStepDownResult =>
    completion<CurveStepDownResult>(
      { layout, names: Array.from(result.grid, String) },
      grouped.names,
      COLUMNS,
    ).complete(result);
  return {
    values: {
      ...grouped.values,
      data: responses,
      header: header.length > 0 && others.length === 0 ? header : undefined,
    },
    complete,
  };
}
