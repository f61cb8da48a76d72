/** Opens each table of curves, and gives it a row per subject. */
import { isNumericArray } from "../../data/arrays.ts";
import { cellAt, columnOf, type Frame, indices, isNumeric, transposed } from "../../data/frame.ts";
import type { Matrix, Table } from "../../data/table.ts";
import { fileError, VoxstatError, type Warning } from "../../errors.ts";
import { type Inputs, isRows, matrixOfRows, type Rows } from "../../io/inputs.ts";
import { type FileInput, isFileInput } from "../../io/source.ts";
import { openIfTable, openTable } from "../../io/table/inputs.ts";
import { withGridHeader } from "../study/positions.ts";
import type { Subset } from "../study/subset.ts";
import { textsOf } from "../study/tables.ts";
import type { CurveOptions } from "./curve-data.ts";
import { isLong, NODE, widened } from "./long-table.ts";

type OneInput = FileInput | Table | Table["rows"] | Rows | Matrix;
/** A table of curves as a file or in memory, or a row of numbers per subject; or a list of these. */
export type CurvesInput = OneInput | OneInput[];

/** Columns of a table that make one set of curves. */
export interface NodeColumns {
  tract?: string;
  measure?: string;
  names: string[];
  positions: number[];
}

export interface CurveTable {
  /** With a row per subject. */
  frame: Frame;
  /** The file's name without its folder and ending, or `curves`. */
  file: string;
  /** Known already for a long table. */
  groups?: NodeColumns[];
}

const isObject = (value: unknown): boolean =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !isNumericArray(value);
const kindOf = (value: unknown): unknown => (isObject(value) ? (value as Matrix).kind : undefined);
const isRecord = (value: unknown): boolean =>
  isObject(value) && !isFileInput(value) && !["table", "matrix"].includes(String(kindOf(value)));

function eachInput(data: CurvesInput): OneInput[] {
  if (!Array.isArray(data)) return [data];
  if (data.length === 0) throw new VoxstatError("INVALID_OPTION", "`data` is an empty list.");
  const all: unknown[] = data;
  const isOne = all.every(isRecord) || (isRows(all) && !all.some((row) => typeof row[0] === "object" && row[0]));
  return (isOne ? [data] : data) as OneInput[];
}

async function frameOf(input: OneInput, inputs: Inputs): Promise<Frame> {
  if (isRows(input) || kindOf(input) === "matrix") {
    inputs.record("data");
    const { columns, values } = isRows(input) ? matrixOfRows(input, "data") : (input as Matrix);
    return {
      source: "data",
      names: indices(columns).map((i) => `v${i + 1}`),
      hasHeader: false,
      rows: values.length / columns,
      values: values instanceof Float64Array ? values : Float64Array.from(values),
      words: new Map(),
      place: (row) => `row ${row + 1}`,
    };
  }
  if (!isFileInput(input)) return openTable("data", input as Table, inputs);
  const frame = await openIfTable("data", input, inputs);
  if (!frame) throw new VoxstatError("INVALID_OPTION", "`data` must be tables of curves, not images.");
  return frame;
}

const isOrdered = (values: number[]): boolean =>
  [1, -1].some((sign) => values.every((value, i) => i === 0 || sign * (value - values[i - 1]) >= 0));

/** Its first column is named like positions, and holds each once and in order. */
function hasRowPerNode(frame: Frame): boolean {
  if (!NODE.test(frame.names[0]) || frame.rows < 4) return false;
  const positions = columnOf(frame, 0).cells.map(Number);
  return isOrdered(positions) && new Set(positions).size === frame.rows;
}

/** A node-by-subject table, turned. Its IDs may be numbers, or it may have positions and no header. */
function turned(frame: Frame, isFile: boolean, warn: (warning: Warning) => void): Frame {
  if (frame.hasHeader) {
    const positions = columnOf(frame, 0);
    const odd = isNumeric(positions) ? positions.cells.findIndex((cell) => !Number.isFinite(cell)) : -1;
    if (odd >= 0) throw fileError(frame.source, `${frame.place(odd)} has no finite position.`, "INVALID_DATA");
  }
  if (frame.hasHeader || !isFile) return transposed(frame);
  const width = frame.names.length;
  if (Number.isNaN(frame.values[0])) {
    const names = indices(width).map((i) => String(cellAt(frame, 0, i) ?? ""));
    const words = new Map([...frame.words].flatMap(([at, word]) => (at < width ? [] : [[at - width, word] as const])));
    return transposed({
      ...frame,
      names,
      words,
      hasHeader: true,
      rows: frame.rows - 1,
      values: frame.values.subarray(width),
    });
  }
  const [first, second] = [0, 1].map((i) => indices(frame.rows).map((row) => frame.values[row * width + i]));
  if (width < 3 || frame.rows < 4 || !isOrdered(first) || first[0] === first.at(-1)) return transposed(frame);
  if (isOrdered(second)) {
    const cause = "there is no header, and the first column may be the positions or a subject. Add a header.";
    throw fileError(frame.source, cause, "INVALID_DATA");
  }
  const message = `${frame.source}: there is no header. The first column is in order, and was taken as the positions.`;
  warn({ code: "NUMERIC_HEADER", message });
  // Without IDs, the subjects are matched in order.
  const { names, ...rest } = transposed({ ...frame, hasHeader: true });
  return {
    ...rest,
    names: ["", ...names.slice(1)],
    words: new Map([...rest.words].filter(([at]) => at % names.length > 0)),
  };
}

/** `used` names the columns that the model needs. */
export async function openCurveTables(
  options: CurveOptions,
  subset: Subset,
  used: string[],
  inputs: Inputs,
): Promise<CurveTable[]> {
  const [tables, warn] = [[] as CurveTable[], (warning: Warning): void => inputs.warn(warning)];
  for (const input of eachInput(options.data)) {
    const [frame, isFile] = [await frameOf(input, inputs), isFileInput(input)];
    const file = (isFile && frame.source.replace(/^.*[\\/]/, "").replace(/\.\w+(\.gz)?$/i, "")) || "curves";
    if (options.transpose) tables.push({ file, frame: turned(frame, isFile, warn) });
    else if (hasRowPerNode(frame))
      throw fileError(frame.source, `its rows are nodes, by "${frame.names[0]}". Set \`transpose\`.`, "INVALID_DATA");
    else if (isLong(frame))
      tables.push({ file, ...widened(frame, { ...options, measures: textsOf(options.columns), subset, used }, warn) });
    else tables.push({ file, frame: isFile ? withGridHeader(frame, warn) : frame });
  }
  return tables;
}
