/** Matrices in files: FSL's VEST format (`.mat`, `.con`, `.fts`, `.grp`), or any table of numbers. */
import { cellAt, columnOf, type Frame, indices } from "../data/frame.ts";
import type { Matrix } from "../data/table.ts";
import { fileError } from "../errors.ts";
import type { Source } from "../host/host.ts";
import { delimitedGrid } from "./table/delimited.ts";
import { frameOfGrid, readFrame } from "./table/read.ts";

type NamedRows = Frame & Pick<Matrix, "rowNames">;

/** A VEST file or a table, in which a first column of words names the rows. */
export function readMatrixFrame(source: Source): Promise<NamedRows> {
  return readFrame(source, true, (text) => {
    const lines = text.split("\n").map((line) => (/^\s*[#%]/.test(line) ? "" : line));
    if (lines.some((line) => /^\s*\/(Matrix|NumWaves)\b/i.test(line)))
      return parseVest(
        lines.map((line) => line.trim()),
        source.name,
      );
    return frameOfGrid(delimitedGrid(lines.join("\n"), source.name), source.name, true);
  });
}

export async function readMatrix(source: Source): Promise<Matrix> {
  return matrixOf(await readMatrixFrame(source));
}

export function matrixOf(frame: NamedRows): Matrix {
  const labels = columnOf(frame, 0).cells;
  const areNames = frame.names.length > 1 && labels.every((label) => typeof label === "string");
  const skip = Number(areNames || frame.names[0] === "");
  const columns = frame.names.length - skip;
  const values = new Float64Array(frame.rows * columns).map((_, at) => {
    const [row, column] = [Math.floor(at / columns), skip + (at % columns)];
    const cell = cellAt(frame, row, column);
    if (typeof cell === "number" && Number.isFinite(cell)) return cell;
    const found = cell === null ? "has a missing value" : `holds "${String(cell).slice(0, 40)}"`;
    throw fileError(
      frame.source,
      `${frame.place(row)} ${found} in column ${column + 1}, where a finite number must be.`,
    );
  });
  const rowNames = areNames ? labels : frame.rowNames;
  return { kind: "matrix", columns, values, ...(rowNames && { rowNames }) };
}

async function parseVest(lines: string[], name: string): Promise<NamedRows> {
  const body = lines.findIndex((line) => /^\/Matrix\b/i.test(line));
  if (body < 0) throw fileError(name, "it looks like an FSL design file but has no /Matrix line.");
  const keys = new Map(
    lines.slice(0, body).map((line) => [line.split(/\s/)[0].toLowerCase(), line.replace(/^\S*\s*/, "")]),
  );
  const numbers = lines.map((line, i) => (i > body ? line.replace(/\s+/g, " ") : ""));
  const frame = await frameOfGrid(delimitedGrid(numbers.join("\n"), name), name);
  if (frame.hasHeader) throw fileError(name, "the row after /Matrix holds something that is not a number.");
  const check = (key: string, found: number, what: string): void => {
    const stated = keys.get(key.toLowerCase());
    if (stated !== undefined && Number(stated) !== found)
      throw fileError(name, `${key} is ${stated}, but the matrix has ${found} ${what}.`);
  };
  check("/NumWaves", frame.names.length, "columns");
  check(keys.has("/numcontrasts") ? "/NumContrasts" : "/NumPoints", frame.rows, "rows");
  const nameOf = (row: number): string | null => keys.get(`/contrastname${row + 1}`)?.replace(/^"(.*)"$/, "$1") || null;
  return { ...frame, rowNames: indices(frame.rows).map(nameOf) };
}
