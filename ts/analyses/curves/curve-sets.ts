/** Sorts the columns of a table into sets of curves, each with its grid. */
import { indices, listed } from "../../data/frame.ts";
import type { Subjects, Variables } from "../../design/subjects.ts";
import { fileError, type Warning } from "../../errors.ts";
import { positionsIn } from "../study/positions.ts";
import { textsOf } from "../study/tables.ts";
import type { CurveOptions } from "./curve-data.ts";
import type { CurveTable, NodeColumns } from "./curve-tables.ts";

export interface CurveSet {
  /** Its tract's, its measure's, both, or its file's. */
  name: string;
  tract?: string;
  measure?: string;
  /** Its file, in full for messages, and without folder and ending. */
  source: string;
  file: string;
  /** The nodes' positions, ascending. */
  grid: Float64Array;
  /** The nodes' columns in that order, if they are named and the names give no positions. */
  labels?: string[];
  /** Subject by subject. NaN where a node is missing. */
  values: Float64Array;
}

type Warn = (warning: Warning) => void;
type Group = NodeColumns & { columns: number[]; isCounted?: boolean };

/** The last number in a name, with what joins it on, and what follows. */
const NUMBERED = /^(.*?)[-_. ]*\d+(?:[.,]\d+)?(?:e[-+]?\d+)?(\D*)$/i;
const FEWEST_NODES = 3;

/** R writes cca.1, cca.2, …, cca.10, where the point is no decimal one. */
const numbersIn = (names: string[]): number[] | undefined =>
  positionsIn(names.map((name) => name.replace(/(\p{L})\.(\d+)$/u, "$1_$2")));

/** Columns whose names differ only by a number make a set, such as the sections of a bundle. */
function groupsOf({ names, source }: Variables, { frame }: CurveTable, options: CurveOptions, warn: Warn): Group[] {
  const all = indices(names.length);
  const counted: Group = { names, columns: all, positions: all, isCounted: true };
  if (!frame.hasHeader) return [counted];
  const byStem = new Map<string, number[]>();
  for (const i of all) {
    const parts = NUMBERED.exec(names[i]);
    if (!parts) continue;
    const stem = parts[1] && `${parts[1]}${parts[2]}`;
    byStem.set(stem, [...(byStem.get(stem) ?? []), i]);
  }
  const groups = [...byStem].flatMap(([stem, columns]): Group[] => {
    const own = columns.map((i) => names[i]);
    const positions = own.length >= Math.min(FEWEST_NODES, names.length) && numbersIn(own);
    return positions ? [{ tract: stem || undefined, names: own, columns, positions }] : [];
  });
  const grouped = new Set(groups.flatMap(({ columns }) => columns));
  const others = all.filter((i) => !grouped.has(i)).map((i) => names[i]);
  if (others.length === 0) return groups;
  if ([options.grid].flat().length === names.length && options.grid !== undefined) return [counted];
  if (2 * others.length > names.length) {
    const message = `${source}: the header gives no positions, so the columns count as 0, 1, 2, …. Set \`grid\` to change that.`;
    if (names.length > 1) warn({ code: "NO_POSITIONS", message });
    return [counted];
  }
  if (options.columns !== undefined)
    throw fileError(source, `\`columns\` picks ${listed(others)}, which are not nodes of a curve.`, "INVALID_DATA");
  const message = `${source}: these columns are not nodes of a curve, and were left out: ${listed(others)}.`;
  if (options.tracts === undefined) warn({ code: "COLUMNS_DROPPED", message });
  return groups;
}

/** The order of the nodes. Names may come in any; positions that were listed must rise or fall. */
function ascending({ names, positions }: Group, source: string, areListed: boolean): number[] {
  const order = indices(positions.length).sort((a, b) => positions[a] - positions[b]);
  const twice = order.findIndex((own, m) => m > 0 && positions[own] === positions[order[m - 1]]);
  if (twice >= 0) {
    const [a, b] = [order[twice - 1], order[twice]];
    const which = areListed ? `the nodes ${a + 1} and ${b + 1}` : `the columns "${names[a]}" and "${names[b]}"`;
    throw fileError(source, `${which} have the same position, ${positions[a]}. Give each its own.`, "INVALID_DATA");
  }
  const sign = Math.sign(positions[positions.length - 1] - positions[0]);
  const turn = positions.findIndex((own, m) => m > 0 && sign * (own - positions[m - 1]) < 0);
  if (turn >= 0 && areListed)
    throw fileError(
      source,
      `the positions are not in order: ${positions[turn]} follows ${positions[turn - 1]}.`,
      "INVALID_DATA",
    );
  return order;
}

/** With a row for every row of the first table. */
export function setsOf(table: CurveTable, subjects: Subjects, options: CurveOptions, warn: Warn): CurveSet[] {
  const [{ frame, file }, rows] = [table, indices(subjects.base?.rows ?? 0)];
  const variables = subjects.variables(frame, rows, table.groups ? undefined : textsOf(options.columns));
  const { source, names, values: matrix } = variables;
  if (names.length === 0) throw fileError(source, "there are no columns of curves.", "INVALID_DATA");
  const places = new Map(names.map((name, i) => [name, i]));
  const groups =
    table.groups?.map((group): Group => ({ ...group, columns: group.names.map((name) => places.get(name) ?? 0) })) ??
    groupsOf(variables, table, options, warn);
  const [tracts, measures] = (["tract", "measure"] as const).map((key) => new Set(groups.map((own) => own[key])).size);
  const given = options.grid === undefined ? undefined : [options.grid].flat();
  return groups.map((group) => {
    const { tract, measure, columns } = group;
    const name =
      [(tracts > 1 || measures === 1) && tract, (measures > 1 || !tract) && measure].filter(Boolean).join(" ") || file;
    if (given && given.length !== columns.length)
      throw fileError(
        source,
        `"${name}" has ${columns.length} nodes, but \`grid\` has ${given.length}.`,
        "SIZE_MISMATCH",
      );
    const positions = given ?? group.positions;
    const order = ascending({ ...group, positions }, given ? "`grid`" : source, Boolean(given ?? options.transpose));
    const values = new Float64Array(rows.length * order.length);
    for (const row of rows) {
      for (let m = 0; m < order.length; m++)
        values[row * order.length + m] = matrix.values[row * names.length + columns[order[m]]];
    }
    const odd = values.findIndex((value) => Math.abs(value) === Number.POSITIVE_INFINITY);
    if (odd >= 0) {
      const [row, node] = [Math.floor(odd / order.length), group.names[order[odd % order.length]]];
      const cause = `${subjects.base?.place(row)} has ${values[odd]} at "${node}". Write NA if it is missing.`;
      throw fileError(source, cause, "INVALID_DATA");
    }
    const labels = group.isCounted && frame.hasHeader ? order.map((m) => group.names[m]) : undefined;
    return { name, tract, measure, source, file, grid: Float64Array.from(order, (m) => positions[m]), labels, values };
  });
}
