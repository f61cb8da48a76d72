/** Matches the rows of two tables: by ID where both have one, and else in order. */
import { columnOf, type Frame, findColumn, indices, listed, unknownColumn, type Value } from "../data/frame.ts";
import { VoxstatError, type Warning } from "../errors.ts";

const SUBJECT_NAME = /^((participant|subject|subj|sub|src_subject)([-_. ]?id|key)?|(pt|[eir])?id)$/i;
/** These may also label sites or families. */
const ID_NAME = /([-_. ]|^f)id$/i;
const MOST_CANDIDATES = 30;

/** The columns that hold IDs, and so never data. */
export function idColumns(frame: Frame, id: string | undefined): number[] {
  const named = id === undefined ? -1 : findColumn(frame, id);
  return [
    ...(named < 0 ? [] : [named]),
    ...indices(frame.names.length).filter(
      (i) => i !== named && [SUBJECT_NAME, ID_NAME].some((pattern) => pattern.test(frame.names[i])),
    ),
  ];
}

/** 007 and 7 are one ID, since spreadsheets drop the zeros. */
const keyOf = (id: Value): string => String(id).replace(/^0+(?=\d+$)/, "");

/** Whether `theirs` has no value twice, and has most of `own`'s. */
function identifies(own: Value[], theirs: Value[]): boolean {
  const keys = new Set(theirs.map(keyOf));
  return keys.size === theirs.length && 2 * own.filter((cell) => keys.has(keyOf(cell))).length > own.length;
}

const sharedColumns = (base: Frame, other: Frame): [number, number][] => {
  const places = new Map(other.names.map((name, i) => [name.toLowerCase(), i]));
  const isNamed = base.hasHeader && other.hasHeader;
  return base.names.flatMap((name, i): [number, number][] =>
    isNamed && name && places.has(name.toLowerCase()) ? [[i, places.get(name.toLowerCase()) ?? 0]] : [],
  );
};

/** The columns to join by: `id`; or a shared one that is named like IDs; or two whose values show them to be IDs. */
function idPair(base: Frame, other: Frame, id: string | undefined): [number, number] | undefined {
  const named = [base, other].map((frame) => (id === undefined ? -1 : findColumn(frame, id)));
  if (named[0] >= 0 && named[1] >= 0) return [named[0], named[1]];
  const shared = sharedColumns(base, other);
  const isSubjects = ([own]: [number, number]): boolean => SUBJECT_NAME.test(base.names[own]);
  const byName = id === undefined ? shared.find(isSubjects) : undefined;
  if (byName) return byName;

  const candidates = (frame: Frame, side: number): number[] => {
    if (named[side] >= 0) return [named[side]];
    const ofWords = indices(frame.names.length).filter((i) => frame.words.has(i));
    return [...idColumns(frame, undefined), ...ofWords].slice(0, MOST_CANDIDATES);
  };
  const pairs = candidates(base, 0).flatMap((own) =>
    candidates(other, 1).map((theirs): [number, number] => [own, theirs]),
  );
  // Small numbers meet by chance, so there the names must agree too.
  const areAlike = (own: number, theirs: number): boolean =>
    base.words.has(own) ||
    id !== undefined ||
    findColumn(other, base.names[own]) === theirs ||
    [base.names[own], other.names[theirs]].every((name) => SUBJECT_NAME.test(name));
  const found = pairs.find(
    ([own, theirs]) => areAlike(own, theirs) && identifies(columnOf(base, own).cells, columnOf(other, theirs).cells),
  );
  if (!found && id !== undefined)
    throw unknownColumn(
      id,
      [base, other].filter((_, side) => named[side] < 0),
    );
  return found;
}

/** Pairs rows in order, unless a column that both tables have shows that their orders differ. */
function inOrder(base: Frame, other: Frame): number[] {
  for (const pair of sharedColumns(base, other).slice(0, MOST_CANDIDATES)) {
    const [own, theirs] = [base, other].map((frame, side) => columnOf(frame, pair[side]).cells.map(keyOf));
    const row = own.findIndex((key, i) => key !== theirs[i]);
    if (row < 0 || own.toSorted().join("\n") !== theirs.toSorted().join("\n")) continue;
    const found = `"${base.names[pair[0]]}" is ${own[row]} on ${base.place(row)} of the first and ${theirs[row]} on ${other.place(row)} of the second`;
    throw new VoxstatError(
      "SIZE_MISMATCH",
      `${base.source} and ${other.source} are in different orders: ${found}. Sort them alike, or name a column that is unique to each row as \`id\`.`,
    );
  }
  return indices(base.rows);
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
    if (base.rows === other.rows) return inOrder(base, other);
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
  if (wanted.join("\n") === offered.join("\n"))
    return new Set(wanted).size < base.rows ? inOrder(base, other) : indices(base.rows);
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
