/** The columns or curves of a table of twins, side by side, with their gaps. */
import { indices, listed, matcherOf } from "../../data/frame.ts";
import type { Matrix } from "../../data/table.ts";
import type { Subjects } from "../../design/subjects.ts";
import { fileError, VoxstatError, type Warning } from "../../errors.ts";
import type { CurveOptions } from "../curves/curve-data.ts";
import { type CurveSet, setsOf } from "../curves/curve-sets.ts";
import type { CurveTable } from "../curves/curve-tables.ts";
import { positionsIn } from "../study/positions.ts";
import { textsOf } from "../study/tables.ts";

export interface TableData {
  /** Plain columns are one set, in their own order. */
  sets: CurveSet[];
  names: string[];
  /** If the columns are nodes: where each lies, and on which curve. */
  positions?: number[];
  curves?: number[];
}

function curvesOf(all: CurveSet[], tracts: string[] | undefined): TableData {
  const picked = tracts?.flatMap((pattern) => {
    const found = all.filter(({ tract, name }) => [tract ?? name, name].some((own) => matcherOf(pattern).test(own)));
    if (found.length > 0) return found;
    const names = listed(all.map(({ name }) => name));
    throw new VoxstatError("INVALID_OPTION", `\`tracts\` names "${pattern}", but the curves are ${names}.`);
  });
  const sets = all.filter((set) => picked?.includes(set) ?? true);
  return {
    sets,
    names: sets.flatMap(
      ({ name, grid, labels }) => labels ?? Array.from(grid, (at) => (sets.length > 1 ? `${name} ${at}` : `${at}`)),
    ),
    positions: sets.flatMap(({ grid }) => [...grid]),
    curves: sets.flatMap(({ grid }, i) => Array.from(grid, () => i)),
  };
}

/** Unless they `areCurves`, columns are nodes only if their names give positions. */
export function tableData(
  table: CurveTable,
  subjects: Subjects,
  options: CurveOptions & { areCurves: boolean },
  warn: (warning: Warning) => void,
): TableData {
  if (options.areCurves || table.groups || options.grid || options.tracts)
    return curvesOf(setsOf(table, subjects, options, warn), textsOf(options.tracts));
  const { frame, file } = table;
  const { source, names, values } = subjects.variables(frame, indices(frame.rows), textsOf(options.columns));
  if (names.length === 0) throw fileError(source, "there are no variables to fit.", "INVALID_DATA");
  const odd = values.values.findIndex((value) => Math.abs(value) === Number.POSITIVE_INFINITY);
  if (odd >= 0) {
    const cause = `${frame.place(Math.floor(odd / names.length))} has an infinite "${names[odd % names.length]}"`;
    throw fileError(source, `${cause}. Write NA if it is missing.`, "INVALID_DATA");
  }
  const grid = Float64Array.from(names, (_, i) => i);
  const positions = names.length > 2 ? positionsIn(names) : undefined;
  return { sets: [{ name: file, source, file, grid, values: Float64Array.from(values.values) }], names, positions };
}

/** A row for each of the kept subjects. */
export function matrixOf({ sets, names }: TableData, kept: number[]): Matrix & { values: Float64Array } {
  const values = new Float64Array(kept.length * names.length);
  let filled = 0;
  for (const row of kept) {
    for (const { grid, values: own } of sets) {
      values.set(own.subarray(row * grid.length, (row + 1) * grid.length), filled);
      filled += grid.length;
    }
  }
  return { kind: "matrix", columns: names.length, values };
}
