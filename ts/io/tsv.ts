/** The TSV files of a result folder, written so that they read back exactly. */
import Papa from "papaparse";
import type { Cell, Table } from "../data/table.ts";

export type ColumnType = "number" | "string" | "boolean";

const MISSING = "n/a";

/** A spreadsheet would run text that starts like a formula, so such text gets a leading apostrophe. A number needs none. */
function protect(text: string): string {
  if (/^-\d+(\.\d+)?$/.test(text)) return text;
  return /^[\s=+\-@']/.test(text) || text === MISSING || text === "" ? `'${text}` : text;
}

const unprotect = (text: string): string => text.replace(/^'/, "");

export function columnTypes({ columns, rows }: Table): ColumnType[] {
  return columns.map((column) => typeof (rows.find((row) => row[column] != null)?.[column] ?? 0) as ColumnType);
}

export function encodeTsv({ columns, rows }: Table): string {
  const cell = (value: Cell): string => (typeof value === "string" ? protect(value) : String(value ?? MISSING));
  const lines = [columns.map(protect), ...rows.map((row) => columns.map((column) => cell(row[column])))];
  return `${Papa.unparse(lines, { delimiter: "\t", newline: "\n" })}\n`;
}

export function decodeTsv(text: string, types: ColumnType[]): Table {
  const [header = [], ...lines] = Papa.parse<string[]>(text, {
    delimiter: "\t",
    newline: "\n",
    skipEmptyLines: true,
  }).data;
  const columns = header.map(unprotect);
  const parsers = { number: Number, string: unprotect, boolean: (cell: string) => cell === "true" };
  const value = (cell: string, i: number): Cell => (cell === MISSING ? null : parsers[types[i] ?? "number"](cell));
  const rows = lines.map((cells) => Object.fromEntries(cells.map((cell, i) => [columns[i], value(cell, i)])));
  return { kind: "table", columns, rows };
}
