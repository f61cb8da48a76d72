/** A table with a row per subject, tract and node, as AFQ writes it. */
import {
  cellAt,
  columnOf,
  type Frame,
  findColumn,
  indices,
  isNumeric,
  matcherOf,
  unknownColumn,
  type Value,
} from "../../data/frame.ts";
import { idColumns } from "../../design/join.ts";
import { fileError, type Warning } from "../../errors.ts";
import type { Subset } from "../study/subset.ts";
import type { CurveTable, NodeColumns } from "./curve-tables.ts";

export const NODE = /^(node([-_. ]?id)?|position|arc[-_. ]?length)$/i;
const TRACT = /^(tract|bundle)([-_. ]?(id|name))?$/i;
const MOST_CELLS = 2e8;

interface Request {
  id?: string;
  measures?: string[];
  subset: Subset;
  /** The columns that the model needs. */
  used: string[];
}

const columnLike = ({ names }: Frame, pattern: RegExp): number => names.findIndex((name) => pattern.test(name));

/** A wide table may have a covariate named `position`, but then it has columns of nodes too. */
export function isLong(frame: Frame): boolean {
  const node = columnLike(frame, NODE);
  if (node < 0 || !frame.hasHeader) return false;
  return /^node/i.test(frame.names[node]) || frame.names.filter((name) => /\d/.test(name)).length < 4;
}

/** Numbers each distinct value, in order of appearance. */
function numbering(): { all: Map<Value, number>; of(value: Value): number } {
  const all = new Map<Value, number>();
  return { all, of: (value) => all.get(value) ?? all.set(value, all.size).size - 1 };
}

function keyColumns(frame: Frame, id: string | undefined): { subject: number; tract: number; node: number } {
  const [tract, node] = [TRACT, NODE].map((pattern) => columnLike(frame, pattern));
  const candidates = idColumns(frame, id).filter((i) => i !== tract && i !== node);
  const isSubjects = (i: number): boolean => id !== undefined || /^(sub|part)/i.test(frame.names[i]);
  const subject = candidates.find(isSubjects) ?? candidates[0];
  if (subject !== undefined) return { subject, tract, node };
  const cause = `the column "${frame.names[node]}" makes this a long table, but none holds the subjects. Name it as \`id\`.`;
  throw fileError(frame.source, cause, "INVALID_DATA");
}

/** The same data with a row per subject: its ID, the columns that are constant for each, and one per set and node. */
export function widened(frame: Frame, request: Request, warn: (warning: Warning) => void): Omit<CurveTable, "file"> {
  const { source, names } = frame;
  const { subject, tract, node } = keyColumns(frame, request.id);
  const own = (name: string) => (findColumn(frame, name) < 0 ? undefined : columnOf(frame, findColumn(frame, name)));
  const rows = request.subset.rowsOf(frame.rows, own);
  if (rows.length === 0) throw fileError(source, "no row is in `subset`.", "INVALID_DATA");
  if (rows.length < frame.rows)
    warn({
      code: "ROWS_DROPPED",
      message: `${source}: ${frame.rows - rows.length} of ${frame.rows} rows are not in \`subset\`.`,
    });

  const [subjects, tracts, firstRows] = [numbering(), numbering(), [] as number[]];
  const nodes: Set<number>[] = [];
  const places = rows.map((row) => {
    const gap = [subject, tract, node].find((i) => i >= 0 && cellAt(frame, row, i) === null);
    if (gap !== undefined) throw fileError(source, `${frame.place(row)} has no "${names[gap]}".`, "INVALID_DATA");
    const position = cellAt(frame, row, node);
    if (typeof position !== "number")
      throw fileError(source, `${frame.place(row)} has "${position}" for a node's position.`, "INVALID_DATA");
    const [i, t] = [subjects.of(cellAt(frame, row, subject)), tracts.of(tract < 0 ? null : cellAt(frame, row, tract))];
    firstRows[i] ??= row;
    nodes[t] = (nodes[t] ?? new Set()).add(position);
    return { row, i, t, position };
  });
  const differs = (column: number) =>
    places.find(({ row, i }) => cellAt(frame, row, column) !== cellAt(frame, firstRows[i], column));

  const grids = nodes.map((positions) => [...positions].sort((a, b) => a - b));
  const nodeAt = grids.map((grid) => new Map(grid.map((position, m) => [position, m])));
  const starts = grids.reduce((all, { length }) => all.concat(all[all.length - 1] + length), [0]);
  const [count, perMeasure] = [firstRows.length, starts[grids.length]];
  const others = indices(names.length).filter((i) => ![subject, tract, node].includes(i) && names[i] !== "");
  const carried = [subject, ...others.filter((i) => !differs(i))];
  const width = (measures: number): number => carried.length + measures * perMeasure;
  const measures = measuresOf(frame, rows, others, carried, request);
  if (count * width(measures.length) > MOST_CELLS) {
    const cause = `${count} subjects, ${perMeasure} distinct nodes and ${measures.length} measures are too many. Pick measures with \`columns\`.`;
    throw fileError(source, cause, "LIMIT_EXCEEDED");
  }

  const columns = width(measures.length);
  const [values, words] = [new Float64Array(count * columns).fill(Number.NaN), new Map<number, string>()];
  const filledBy = new Int32Array(count * perMeasure).fill(-1);
  for (const { row, i, t, position } of places) {
    const at = starts[t] + (nodeAt[t].get(position) ?? 0);
    if (filledBy[i * perMeasure + at] >= 0) {
      const cause = `${frame.place(filledBy[i * perMeasure + at])} and ${frame.place(row)} both give the position ${position} of the subject ${cellAt(frame, row, subject)}`;
      throw fileError(source, `${cause}. If they are sessions, keep one with \`subset\`.`, "INVALID_DATA");
    }
    filledBy[i * perMeasure + at] = row;
    for (let k = 0; k < measures.length; k++)
      values[i * columns + width(k) + at] = frame.values[row * names.length + measures[k]];
  }
  const varying = request.used.map((name) => findColumn(frame, name)).find((i) => i >= 0 && !carried.includes(i));
  if (varying !== undefined) {
    const cause = `"${names[varying]}" changes within a subject on ${frame.place(differs(varying)?.row ?? 0)}, so it cannot be a covariate.`;
    throw fileError(source, cause, "INVALID_DATA");
  }
  for (const [i, row] of firstRows.entries()) {
    for (const [j, column] of carried.entries()) {
      const cell = cellAt(frame, row, column);
      if (typeof cell === "string") words.set(i * columns + j, cell);
      else values[i * columns + j] = cell ?? Number.NaN;
    }
  }
  const groups = measures.flatMap((measure) =>
    [...tracts.all.keys()].map(
      (name, t): NodeColumns => ({
        tract: name === null ? undefined : String(name),
        measure: names[measure],
        positions: grids[t],
        names: grids[t].map((position) => `${names[measure]} of ${name ?? "the curve"} at ${position}`),
      }),
    ),
  );
  const wide = [...carried.map((i) => names[i]), ...groups.flatMap((group) => group.names)];
  const place = (i: number): string => `subject ${cellAt(frame, firstRows[i], subject)}`;
  return { groups, frame: { source, names: wide, hasHeader: true, rows: count, values, words, place } };
}

/** By default, the numeric columns that change within a subject, other than a count of the rows. */
function measuresOf(frame: Frame, rows: number[], others: number[], carried: number[], request: Request): number[] {
  const { names, source, values } = frame;
  const keys = [...idColumns(frame, undefined), ...request.used.map((name) => findColumn(frame, name))];
  const isCount = (i: number): boolean =>
    rows.length > 2 && rows.every((row) => values[row * names.length + i] - values[i] === row);
  const holdsNumbers = (i: number): boolean => isNumeric(columnOf(frame, i, rows));
  const isFree = (i: number): boolean => !carried.includes(i) && !keys.includes(i) && !isCount(i);
  function picked(pattern: string): number[] {
    const exact = findColumn(frame, pattern);
    const found = others.filter((i) => (exact >= 0 ? i === exact : matcherOf(pattern).test(names[i]) && isFree(i)));
    if (found.length === 0) throw unknownColumn(pattern, [frame]);
    return found;
  }
  const measures = [...new Set(request.measures?.flatMap(picked) ?? others.filter(isFree))].filter(holdsNumbers);
  if (measures.length === 0) throw fileError(source, "no column holds a measure along the nodes.", "INVALID_DATA");
  return measures;
}
