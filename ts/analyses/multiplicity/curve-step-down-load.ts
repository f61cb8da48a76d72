/** From the options of a step-down test of curves to what the engine takes. */
import { type Frame, listed } from "../../data/frame.ts";
import type { Variables } from "../../design/subjects.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import type { CurveStepDownOptions, CurveStepDownResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { positionsIn } from "../study/positions.ts";
import { loadGroups } from "./groups.ts";
import { checkedVariates, completion, plainData } from "./responses.ts";

const COLUMNS = ["statistic", "grandMean", "rmsTreatment", "rmsError"];

export async function load(options: CurveStepDownOptions, inputs: Inputs): Promise<Loaded<CurveStepDownResult>> {
  const grouped = await loadGroups({ ...options, areCurves: !options.basis }, inputs);
  const table = plainData(options, grouped, inputs);
  if (!table) throw new VoxstatError("INVALID_OPTION", "`data` must be a table of curves. For maps, use stepDown.");
  const header = options.grid || options.basis ? undefined : headerOf(table, grouped.frame, inputs);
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
      header,
    },
    complete,
  };
}

function headerOf({ source, names }: Variables, frame: Frame | undefined, inputs: Inputs): number[] | undefined {
  if (!frame?.hasHeader) return undefined;
  const positions = positionsIn(names);
  if (positions) return positions;
  const others = names.filter((name) => !/\d/.test(name));
  if (others.length > 0 && (2 * others.length < names.length || names.length < 4)) {
    const cure = "Give a row per curve and a column per position, and pick those with `columns` if there are others.";
    throw fileError(source, `the columns ${listed(others)} are not positions on a curve. ${cure}`, "INVALID_DATA");
  }
  const message = `${source}: the header gives no positions, so the columns count as 0, 1, 2, …. Set \`grid\` to change that.`;
  inputs.warn({ code: "NO_POSITIONS", message });
  return undefined;
}
