/** Gives a row per twin to tables that have one per pair. */
import { cellAt, columnOf, type Frame, findColumn, frameOfCells, indices, listed } from "../../data/frame.ts";
import { matchRows } from "../../design/join.ts";
import { fileError, VoxstatError, type Warning } from "../../errors.ts";
import { textsOf } from "../study/tables.ts";
import { type FamilyOptions, familyColumns } from "./families.ts";

type Options = FamilyOptions & { suffixes?: string | string[]; id?: string };

/** A measure, and its column for each twin. */
interface TwinColumns {
  stem: string;
  columns: number[];
}

export interface TwinTables {
  data?: Frame;
  covariates?: Frame;
  /** If `data` had a row per pair: its columns that both twins share, and the new name of each of the others. */
  shared?: string[];
  stems?: Map<string, string>;
}

const NUMBERED = /^(.+?)(?:[-_. ](?:t|tw|twin)?_?)?1$/i;

function twinColumns(frame: Frame | undefined, suffixes: string[] | undefined): TwinColumns[] {
  if (!frame?.hasHeader) return [];
  const places = new Map(frame.names.map((name, i) => [name.toLowerCase(), i]));
  const [first, second] = (suffixes ?? ["1", "2"]).map((own) => own.toLowerCase());
  const all = frame.names.flatMap((name, i) => {
    const start = name.slice(0, -first.length);
    const other = name.toLowerCase().endsWith(first) ? places.get(start.toLowerCase() + second) : undefined;
    const stem = suffixes ? start.replace(/[-_. ]$/, "") : NUMBERED.exec(name)?.[1];
    return other !== undefined && stem ? [{ stem, start, columns: [i, other] }] : [];
  });
  // With a third, the numbers count regions or nodes.
  return !suffixes && all.some(({ start }) => places.has(`${start.toLowerCase()}3`)) ? [] : all;
}

export function withRows(frame: Frame, rows: number[]): Frame {
  const picked = frameOfCells(frame.source, frame.names, rows.length, (row, i) => cellAt(frame, rows[row], i));
  return { ...picked, hasHeader: frame.hasHeader, place: (row) => frame.place(rows[row]) };
}

/** A twin's own column takes the place of a shared one of its name. With no column of families, each row is one. */
function lengthened(frame: Frame, own: TwinColumns[], family: string | undefined): { frame: Frame; shared: string[] } {
  const [taken, stems] = [new Set(own.flatMap(({ columns }) => columns)), own.map(({ stem }) => stem)];
  const isStem = new Set(stems.map((stem) => stem.toLowerCase()));
  const rest = indices(frame.names.length).filter((i) => !taken.has(i) && !isStem.has(frame.names[i].toLowerCase()));
  const sources = [...rest.map((i) => [i, i]), ...own.map(({ columns }) => columns)];
  const shared = rest.map((i) => frame.names[i]);
  const long = frameOfCells(
    frame.source,
    [...shared, ...stems, ...(family ? [family] : [])],
    2 * frame.rows,
    (row, i) => (sources[i] ? cellAt(frame, row >> 1, sources[i][row % 2]) : 1 + (row >> 1)),
  );
  return { frame: { ...long, place: (row) => `twin ${1 + (row % 2)} on ${frame.place(row >> 1)}` }, shared };
}

/** A pair's row may name only one twin. */
function withoutNameless(frame: Frame, id: string | undefined): Frame {
  const column = id === undefined ? -1 : findColumn(frame, id);
  const named = indices(frame.rows).filter((row) => column < 0 || cellAt(frame, row, column) !== null);
  return named.length < frame.rows ? withRows(frame, named) : frame;
}

/** Tables have a row per pair if no family comes twice, and some columns come in twos or the data are maps. */
export function byTwin(given: TwinTables, options: Options, warn: (warning: Warning) => void): TwinTables {
  const [{ data, covariates }, [family], suffixes] = [given, familyColumns(options), textsOf(options.suffixes)];
  if (suffixes && (suffixes.length !== 2 || suffixes[0] === suffixes[1] || suffixes.includes("")))
    throw new VoxstatError("INVALID_OPTION", "`suffixes` takes two different endings, such as _a,_b.");
  const frames = [data, covariates].filter((frame) => frame !== undefined);
  const labels = frames
    .filter((frame) => findColumn(frame, family) >= 0)
    .map((frame) => columnOf(frame, findColumn(frame, family)).cells.filter((cell) => cell !== null));
  const [ofData, ofCovariates] = [data, covariates].map((frame) => twinColumns(frame, suffixes));
  const stems = [...ofData, ...ofCovariates].map(({ stem }) => stem);
  if (suffixes && stems.length === 0) {
    const sources = frames.map(({ source }) => source).join(" and ");
    throw fileError(sources, `no two columns end in ${suffixes.join(" and ")}. Check \`suffixes\`.`, "INVALID_OPTION");
  }
  const repeats = labels.some((cells) => new Set(cells).size < cells.length);
  const isShown = labels.length > 0 ? stems.length > 0 || !data : stems.length > 0 && options.family === undefined;
  if (!suffixes && (repeats || !isShown)) return given;
  if (!suffixes && labels.length === 0) {
    const message = `There is no column "${family}", so each row was taken as a pair, with both twins' ${listed(stems)}. If it is one twin, name the column of families as \`family\`.`;
    warn({ code: "ROW_PER_PAIR", message });
  }

  const added = labels.length === 0 ? family : undefined;
  const isDataWide =
    data && ofData.length > 0 && (!covariates || ofCovariates.length === 0 || covariates.rows >= data.rows);
  if (!data || !isDataWide) {
    const long = covariates && lengthened(covariates, ofCovariates, added).frame;
    return { data, covariates: long && withoutNameless(long, options.id) };
  }
  const { frame, shared } = lengthened(data, ofData, added);
  const renamed = ofData.flatMap(({ stem, columns }) => columns.map((i): [string, string] => [data.names[i], stem]));
  const tables = { data: frame, shared, stems: new Map(renamed) };
  const isByPair = covariates && (ofCovariates.length > 0 || covariates.rows < 2 * data.rows) && !repeats;
  if (!isByPair) return { ...tables, covariates };
  const key = [options.id, family].find((name) => name && frames.every((own) => findColumn(own, name) >= 0));
  const aligned = withRows(covariates, matchRows(data, covariates, key, warn));
  return { ...tables, covariates: lengthened(aligned, ofCovariates, undefined).frame };
}
