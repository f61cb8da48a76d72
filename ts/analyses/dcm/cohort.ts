/** Reads each subject's regional series: from tables, a cohort's array, or SPM's DCM and VOI files. */
import { columnOf, type Frame, indices } from "../../data/frame.ts";
import type { Matrix, Table } from "../../data/table.ts";
import { idColumns } from "../../design/join.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import { type Inputs, isRows, type Rows } from "../../io/inputs.ts";
import { decodeNpy, isNpy } from "../../io/npy.ts";
import { tableSeries } from "../../io/runs/series.ts";
import { type NamedColumn, openRunTables, subjectLabel } from "../../io/runs/tables.ts";
import { type FileInput, isFileInput, openSource, readAll, withReader } from "../../io/source.ts";
import { openIfSpm, type SpmDcm, type SpmFile } from "../../io/spm.ts";
import { openIfTable } from "../../io/table/inputs.ts";
import { MAX_TEXT_BYTES } from "../../io/text.ts";
import type { TimedRun } from "./timing.ts";

/** One subject or a whole cohort, or a list of subjects. Rows are scans. */
export type DcmDataInput = FileInput | Table | Rows | (FileInput | Table | Rows)[];

export interface Recording extends TimedRun {
  /** If a column of the cohort's table gave it. */
  id?: string;
  series: NamedColumn[];
  confounds: NamedColumn[];
  /** The models that its file holds. */
  dcms?: SpmDcm[];
}

const recordingOf = (name: string, series: NamedColumn[], confounds: NamedColumn[] = []): Recording => {
  if (!series[0]?.values.length) throw fileError(name, "there is no series of numbers.", "INVALID_DATA");
  const frames = series[0].values.length;
  if ([...series, ...confounds].some(({ values }) => values.length !== frames))
    throw fileError(name, "the regions and confounds differ in their number of scans.", "SIZE_MISMATCH");
  if (!confounds.every(({ values }) => values.every(Number.isFinite)))
    throw fileError(name, "the confounds are not all finite.", "INVALID_DATA");
  return { name, frames, series, confounds };
};

const columnsIn = (names: string[], { columns, values }: Matrix, rows: number[]): NamedColumn[] =>
  names.map((name, at) => ({
    name,
    values: new Float64Array(rows.length).map((_, i) => values[rows[i] * columns + at]),
  }));

/** A column of IDs parts a table into subjects. */
function tableRecordings(table: Frame, id: string | undefined): Recording[] {
  const [{ names, values }, [at]] = [tableSeries(table, undefined), idColumns(table, id)];
  const [cells, rowsOf] = [at === undefined ? [] : columnOf(table, at).cells, new Map<string, number[]>()];
  if (cells.includes(null))
    throw fileError(table.source, `${table.place(cells.indexOf(null))} has no subject.`, "INVALID_DATA");
  for (const [row, cell] of cells.entries()) rowsOf.get(String(cell))?.push(row) ?? rowsOf.set(String(cell), [row]);
  if (2 * rowsOf.size > table.rows || rowsOf.size === 0)
    return [recordingOf(table.source, columnsIn(names, values, indices(table.rows)))];
  return [...rowsOf].map(([own, rows]) => ({
    ...recordingOf(
      `${table.source} (${own})`,
      columnsIn(names, values, rows).filter(({ name }) => name !== table.names[at]),
    ),
    id: own,
  }));
}

/** If the input is a .npy of subjects × scans × regions. */
async function arrayRecordings(input: unknown, inputs: Inputs): Promise<Recording[] | undefined> {
  const source = isFileInput(input) && (await openSource(input, "data"));
  if (!source || !isNpy(await withReader(source, (reader) => reader.read(8)))) return undefined;
  const { shape, isFortran, values } = decodeNpy(await readAll(source, MAX_TEXT_BYTES), source.name);
  if (shape.length !== 3) return undefined;
  inputs.record("data", [source]);
  const [subjects, scans, regions] = shape;
  const [bySubject, byScan, byRegion] = isFortran ? [1, subjects, subjects * scans] : [scans * regions, regions, 1];
  const series = (subject: number, region: number): NamedColumn => ({
    name: `v${region + 1}`,
    values: new Float64Array(scans).map((_, scan) => values[subject * bySubject + scan * byScan + region * byRegion]),
  });
  return indices(subjects).map((i) => ({
    ...recordingOf(
      `${source.name} (${i + 1})`,
      indices(regions).map((region) => series(i, region)),
    ),
    id: String(i + 1),
  }));
}

function dcmRecordings({ source, dcms }: SpmFile): Recording[] {
  if (dcms.length === 0)
    throw fileError(source, "this holds no DCM or VOI. An SPM.mat belongs in `events`.", "INVALID_DATA");
  return dcms.map((row, i) => {
    const [{ series, confounds, inputs, te }] = row;
    return {
      ...recordingOf(dcms.length > 1 ? `${source} (${i + 1})` : source, series, confounds),
      inputs,
      te,
      dcms: row,
    };
  });
}

/** A subject's VOI files share a folder, and any sub- label in their names. The confounds are those of the first. */
function voiRecordings(files: SpmFile[]): Recording[] {
  const keyOf = ({ source }: SpmFile): string =>
    `${source.replace(/[^\\/]*$/, "")}${subjectLabel(source.replace(/^.*[\\/]/, "")) ?? ""}VOI`;
  return [...new Set(files.map(keyOf))].map((key) => {
    const own = files.flatMap((file) => (keyOf(file) === key && file.voi) || []);
    const series = own.flatMap((voi) => voi.series);
    if (new Set(series.map(({ name }) => name)).size < series.length)
      throw fileError(
        key,
        "a region comes twice. Keep each subject's VOI files in a folder of its own, and give those of one session.",
        "INVALID_DATA",
      );
    return recordingOf(key, series, own[0].confounds);
  });
}

export async function readCohort(data: DcmDataInput, id: string | undefined, inputs: Inputs): Promise<Recording[]> {
  const isOneSubject = isRows(data) && typeof data[0][0] === "number";
  const [all, vois]: [Recording[], SpmFile[]] = [[], []];
  for (const item of Array.isArray(data) && !isOneSubject ? data : [data]) {
    inputs.checkpoint();
    const spm = await openIfSpm("data", item, inputs);
    const found = spm ? (spm.voi ? [] : dcmRecordings(spm)) : await arrayRecordings(item, inputs);
    if (spm?.voi) vois.push(spm);
    const [table] = found
      ? []
      : isRows(item)
        ? await openRunTables(
            "data",
            item.map((row) => Array.from(row)),
            inputs,
          )
        : [await openIfTable("data", item, inputs)];
    const own = found ?? (table && tableRecordings(table, id));
    if (!own)
      throw new VoxstatError(
        "INVALID_OPTION",
        "`data` must be tables of regional series or SPM's DCM or VOI files, not images.",
      );
    all.push(...own);
  }
  if (all.length + vois.length === 0) throw new VoxstatError("INVALID_OPTION", "`data` holds no subject.");
  return [...all, ...voiRecordings(vois)];
}

/** The first kind of name that tells all subjects apart, or else their numbers from 1. */
export function idsOf(cohort: Recording[]): { ids: string[]; areStated: boolean } {
  const areDistinct = (all: (string | undefined)[]): all is string[] =>
    all.every(Boolean) && new Set(all).size === all.length;
  const stated = [cohort.map(({ id }) => id), cohort.map(({ name }) => subjectLabel(name))].find(areDistinct);
  const stems = cohort.map(({ name }) => name.replace(/^.*[\\/]|\.\w+$/g, ""));
  return {
    ids: stated ?? (areDistinct(stems) ? stems : cohort.map((_, i) => String(i + 1))),
    areStated: stated !== undefined,
  };
}
