/** The maps of table data as a table, and as a chart. */
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import type { Table } from "../../data/table.ts";
import type { Axis, Chart, Mark } from "../../report/presentation.ts";

const MOST_NAMES = 40;

/** NaN where nothing was tested. */
export function tested(map: ResultMap, mask: ResultMap): Float64Array {
  const [values, inside] = [new Float64Array(valuesOf(map)), valuesOf(mask)];
  for (let i = 0; i < values.length; i++) if (!inside[i]) values[i] = Number.NaN;
  return values;
}

export const thresholdMarks = (threshold: number, tail: "upper" | "lower" | "both"): Mark[] =>
  ({ upper: [1], lower: [-1], both: [1, -1] })[tail].map((sign) => ({ value: sign * threshold, label: "threshold" }));

/** A named row per variable. The column `tested` is false for one that was left out, such as a constant. */
export function sideBySide(names: string[], mask: ResultMap, maps: Record<string, ResultMap | undefined>): Table {
  const columns = Object.entries(maps).flatMap(([name, map]) => (map ? [[name, valuesOf(map)] as const] : []));
  const rows = names.map((variable, i) => {
    const row: Table["rows"][0] = { variable };
    for (const [name, values] of columns) row[name] = Number.isNaN(values[i]) ? null : values[i];
    row.tested = valuesOf(mask)[i] !== 0;
    return row;
  });
  return { kind: "table", columns: ["variable", ...columns.map(([name]) => name), "tested"], rows };
}

interface Charted {
  names: string[];
  values: Float64Array;
  /** Non-zero at the variables that get an orange dot. */
  highlight: Uint8Array;
  axis: Axis;
  caption: string;
}

/** A curve if the names are numbers, else a dot per variable. */
export function variableChart({ names, values, highlight, axis, caption }: Charted): Chart {
  const [grid, order] = [names.map((name) => (name.trim() ? Number(name) : Number.NaN)), names.map((_, i) => i)];
  if (names.length > 2 && grid.every(Number.isFinite))
    return { type: "curves", curves: [{ x: grid, y: values, highlight }], x: { label: "Variable" }, y: axis, caption };
  if (names.length <= MOST_NAMES)
    return { type: "scatter", points: { x: values, y: order, highlight }, x: axis, y: { label: "", names }, caption };
  const points = { x: order, y: values, highlight };
  return { type: "scatter", points, x: { label: "Variable, counted from 0" }, y: axis, caption };
}
