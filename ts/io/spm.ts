/** SPM's files for dynamic causal models: DCM and GCM, VOI, and the inputs in SPM.mat. */
import { indices } from "../data/frame.ts";
import { fileError, messageOf, VoxstatError } from "../errors.ts";
import type { Inputs } from "./inputs.ts";
import { MAX_MATLAB_BYTES, type MatlabArray, readMatlabVariables } from "./matlab.ts";
import type { NamedColumn } from "./runs/tables.ts";
import { isFileInput, openSource, readAll, withReader } from "./source.ts";

/** Inputs on a fine grid, from the first scan on. */
export interface SpmInputs {
  columns: NamedColumn[];
  dt?: number;
  tr?: number;
}

export interface SpmSeries {
  series: NamedColumn[];
  confounds: NamedColumn[];
}

export interface SpmDcm extends SpmSeries {
  name?: string;
  regions: number;
  /** Column by column, and page by page. */
  masks: Record<"a" | "b" | "c" | "d", number[]>;
  centre: boolean;
  /** The kinds of model that it asks for, beyond the deterministic one with one state. */
  variants: string[];
  inputs: SpmInputs;
  te?: number;
}

export interface SpmFile {
  source: string;
  /** From a GCM file, a row of models for each subject. */
  dcms: SpmDcm[][];
  voi?: SpmSeries;
  sessions: SpmInputs[];
}

/** SPM.mat starts its inputs this many bins before the first scan. */
const LEADING_BINS = 32;

const scalar = (array: MatlabArray | undefined): number | undefined => array?.numbers()[0];
const textsIn = (array: MatlabArray | undefined): (string | undefined)[] =>
  array?.cells().length ? array.cells().map((cell) => cell.text()) : [array?.text()];

function columnsOf(array: MatlabArray | undefined, names?: MatlabArray, skipped = 0): NamedColumn[] {
  const [values, rows, texts] = [array?.numbers() ?? [], array?.shape[0] ?? 0, textsIn(names)];
  return indices(rows > 0 ? values.length / rows : 0).map((i) => ({
    name: texts[i] ?? `v${i + 1}`,
    values: Float64Array.from(values.slice(i * rows + skipped, (i + 1) * rows)),
  }));
}

function dcmOf(dcm: MatlabArray): SpmDcm {
  const [given, measured, options] = ["U", "Y", "options"].map((name) => dcm.field(name));
  const [a, b, c, d] = ["a", "b", "c", "d"].map((name) => dcm.field(name)?.numbers() ?? []);
  if (a.length === 0) throw new Error("a DCM in it has no field a; a GCM must hold the models, not their files' names");
  return {
    name: dcm.field("name")?.text(),
    regions: Math.round(Math.sqrt(a.length)),
    masks: { a, b, c, d },
    centre: Boolean(scalar(options?.field("centre"))),
    variants: ["two_state", "stochastic", "induced"].filter((name) => scalar(options?.field(name))),
    series: columnsOf(measured?.field("y"), measured?.field("name")),
    confounds: columnsOf(measured?.field("X0")),
    inputs: {
      columns: columnsOf(given?.field("u"), given?.field("name")),
      dt: scalar(given?.field("dt")),
      tr: scalar(measured?.field("dt")),
    },
    te: scalar(dcm.field("TE")),
  };
}

function sessionsOf(spm: MatlabArray): SpmInputs[] {
  return (spm.field("Sess")?.fields("U") ?? []).map((conditions) => ({
    columns: conditions.fields("u").flatMap((own, i) => columnsOf(own, conditions.field("name", i), LEADING_BINS)),
    dt: scalar(conditions.field("dt")),
    tr: scalar(spm.field("xY")?.field("RT")),
  }));
}

function contentOf(bytes: Uint8Array, source: string): SpmFile {
  const variables = readMatlabVariables(bytes);
  const [dcm, gcm, voi, spm] = ["DCM", "GCM", "xY", "SPM"].map((name) => variables.get(name));
  if (!(dcm || gcm || voi || spm)) throw new Error("it has no variable DCM, GCM, xY or SPM");
  const [cells, rows] = gcm ? [gcm.cells(), gcm.shape[0]] : [dcm ? [dcm] : [], 1];
  return {
    source,
    dcms: indices(Math.min(rows, cells.length)).map((row) => cells.filter((_, i) => i % rows === row).map(dcmOf)),
    voi: voi && { series: columnsOf(voi.field("u"), voi.field("name")), confounds: columnsOf(voi.field("X0")) },
    sessions: spm ? sessionsOf(spm) : [],
  };
}

/** What an input holds, if it is a MATLAB file. */
export async function openIfSpm(option: string, input: unknown, inputs: Inputs): Promise<SpmFile | undefined> {
  if (!isFileInput(input)) return undefined;
  const source = await openSource(input, option);
  const start =
    source.size < 128 ? "" : new TextDecoder().decode(await withReader(source, (reader) => reader.read(10)));
  if (start === "MATLAB 7.3")
    throw fileError(source.name, "this is a MATLAB file of version 7.3. Save it again with -v7.");
  if (start !== "MATLAB 5.0") return undefined;
  inputs.record(option, [source]);
  try {
    return contentOf(await readAll(source, MAX_MATLAB_BYTES), source.name);
  } catch (error) {
    if (error instanceof VoxstatError) throw error;
    const cause =
      error instanceof TypeError || error instanceof RangeError ? "it is damaged or cut short" : messageOf(error);
    throw fileError(source.name, `this cannot be read as one of SPM's files: ${cause}.`);
  }
}
