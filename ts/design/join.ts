/** Matches the rows of two tables: by ID where both have one, and else in order. */
import { columnOf, type Frame, findColumn, indices, listed, unknownColumn, type Value } from "../data/frame.ts";
import { VoxstatError, type Warning } from "../errors.ts";

const ID_NAME = /^((participant|subject|subj|sub)([-_. ]?id)?|id|eid|iid)$/i;
/** Such as `scan_id` or `site_id`: never data, but not always the subject's. */
export const OTHER_ID_NAME = /[-_. ]id$/i;

/** The columns that hold IDs, and so never data. */
export function idColumns(frame: Frame, id: string | undefined): number[] {
  const named = id === undefined ? -1 : findColumn(frame, id);
  return [
    ...(named < 0 ? [] : [named]),
    ...indices(frame.names.length).filter((i) => i !== named && ID_NAME.test(frame.names[i])),
  ];
}

/** 007 and 7 are one ID, since spreadsheets drop the zeros. */
const keyOf = (id: Value): string => String(id).replace(/^0+(?=\d+$)/, "");

function idPair(base: Frame, other: Frame, id: string | undefined): [number, number] | undefined {
  const [own, theirs] = [base, other].map((frame) => idColumns(frame, id));
  if (id !== undefined) {
    const lacking = [base, other].filter((frame) => findColumn(frame, id) < 0);
    if (lacking.length === 2 || lacking.some((frame) => idColumns(frame, id).length === 0))
      throw unknownColumn(id, lacking);
    return [own[0], theirs[0]];
  }
  const shared = own.find((i) => findColumn(other, base.names[i]) >= 0);
  if (shared !== undefined) return [shared, findColumn(other, base.names[shared])];
  // Any other columns count only if they have a value in common.
  const namingOf = (frame: Frame): number[] =>
    indices(frame.names.length).filter((i) => frame.words.has(i) || OTHER_ID_NAME.test(frame.names[i]));
  const candidates = [...own, ...namingOf(base)];
  for (const j of [...theirs, ...namingOf(other)]) {
    const keys = new Set(columnOf(other, j).cells.map(keyOf));
    if (!theirs.includes(j) && keys.size < other.rows) continue;
    // Small numbers meet by chance, so there the names must agree too.
    const isAlike = (i: number): boolean =>
      base.words.has(i) || (own.includes(i) && theirs.includes(j)) || findColumn(other, base.names[i]) === j;
    const overlaps = (i: number): boolean =>
      columnOf(base, i).cells.some((cell) => cell !== null && keys.has(keyOf(cell)));
    const found = candidates.find((i) => isAlike(i) && overlaps(i));
    if (found !== undefined) return [found, j];
  }
  return undefined;
}

/** For each row of `base`, its row in `other`. Rows of `base` may share one, as a subject's visits do. */
export function matchRows(
  base: Frame,
  other: Frame,
  id: string | undefined,
  warn: (warning: Warning) => void,
): number[] {
  const pair = idPair(base, other, id);
  if (!pair) {
    if (base.rows === other.rows) return indices(base.rows);
    const counts = `${base.source} has ${base.rows} rows and ${other.source} has ${other.rows}`;
    throw new VoxstatError(
      "SIZE_MISMATCH",
      `${counts}. Give them the same rows, or name a column of subject IDs as \`id\`.`,
    );
  }
  const [own, theirs] = [columnOf(base, pair[0]), columnOf(other, pair[1])];
  for (const { cells, source, place } of [own, theirs]) {
    if (cells.includes(null))
      throw new VoxstatError("INVALID_DATA", `${source}: ${place(cells.indexOf(null))} has no ID.`);
  }
  const [wanted, offered] = [own, theirs].map(({ cells }) => cells.map(keyOf));
  if (wanted.join("\n") === offered.join("\n")) return indices(base.rows);
  const rowOf = new Map(offered.map((key, row) => [key, row]));
  const twice = offered.findIndex((key, row) => rowOf.get(key) !== row);
  if (twice >= 0) {
    const places = `${theirs.place(twice)} and ${theirs.place(rowOf.get(offered[twice]) ?? 0)}`;
    throw new VoxstatError(
      "INVALID_DATA",
      `${other.source}: ${places} have the same ID, ${theirs.cells[twice]}. Give each row its own, or put both tables in the same order.`,
    );
  }
  const used = new Set(wanted);
  const absent = [...new Set(own.cells.filter((_, row) => !rowOf.has(wanted[row])))];
  const spare = theirs.cells.filter((_, row) => !used.has(offered[row]));
  if (absent.length > 0) {
    const others = spare.length > 0 ? ` These are only in ${other.source}: ${listed(spare)}.` : "";
    throw new VoxstatError(
      "SIZE_MISMATCH",
      `These IDs of ${base.source} are not in ${other.source}: ${listed(absent)}.${others}`,
    );
  }
  if (spare.length > 0)
    warn({
      code: "ROWS_DROPPED",
      message: `${other.source}: ${spare.length} of ${other.rows} rows have no data and were left out: ${listed(spare)}.`,
    });
  return wanted.map((key) => rowOf.get(key) ?? 0);
}
