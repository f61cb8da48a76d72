/** Matrices in text: FSL's VEST files (`.mat`, `.con`, `.fts`, `.grp`), or plain rows of numbers. */
import type { Matrix } from "../data/table.ts";
import { fileError } from "../errors.ts";
import type { Source } from "../host/host.ts";
import { readText } from "./text.ts";

interface Line {
  number: number;
  text: string;
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export async function readMatrix(source: Source): Promise<Matrix> {
  const all = (await readText(source)).split("\n").map((text, i) => ({ number: i + 1, text: text.trim() }));
  const lines = all.filter(({ text }) => text !== "" && !/^[#%]/.test(text));
  return lines.some(({ text }) => text.startsWith("/")) ? parseVest(lines, source.name) : parseRows(lines, source.name);
}

/** A comma is a decimal mark only beside another separator. */
function cellsOf(text: string): string[] {
  const hasOtherSeparator = /;|[^,\s]\s+[^,\s]/.test(text);
  const cells = hasOtherSeparator ? text.replaceAll(",", ".").split(/\s*;\s*|\s+/) : text.split(/\s*,\s*/);
  return cells.at(-1) === "" ? cells.slice(0, -1) : cells;
}

function parseRows(lines: Line[], name: string): Matrix {
  if (lines.length === 0) throw fileError(name, "there are no rows of numbers.");
  const columns = cellsOf(lines[0].text).length;
  const values = lines.flatMap(({ number, text }) => {
    const cells = cellsOf(text.replaceAll("\u2212", "-"));
    const bad = cells.find((cell) => !NUMBER.test(cell));
    if (bad !== undefined)
      throw fileError(name, `line ${number} holds "${bad.slice(0, 40)}", which is not a finite number.`);
    if (cells.length !== columns) {
      throw fileError(name, `line ${number} has ${cells.length} numbers, but line ${lines[0].number} has ${columns}.`);
    }
    return cells.map(Number);
  });
  return { kind: "matrix", columns, values: Float64Array.from(values) };
}

function parseVest(lines: Line[], name: string): Matrix {
  const body = lines.findIndex(({ text }) => /^\/Matrix\b/i.test(text));
  if (body < 0) throw fileError(name, "it looks like an FSL design file but has no /Matrix line.");
  const keys = new Map(
    lines.slice(0, body).map(({ text }) => [text.split(/\s/)[0].toLowerCase(), text.replace(/^\S*\s*/, "")]),
  );
  const matrix = parseRows(lines.slice(body + 1), name);
  const rows = matrix.values.length / matrix.columns;
  const check = (key: string, found: number, what: string): void => {
    const stated = keys.get(key.toLowerCase());
    if (stated !== undefined && Number(stated) !== found)
      throw fileError(name, `${key} is ${stated}, but the matrix has ${found} ${what}.`);
  };
  check("/NumWaves", matrix.columns, "columns");
  check(keys.has("/numcontrasts") ? "/NumContrasts" : "/NumPoints", rows, "rows");
  const nameOf = (row: number): string | null => keys.get(`/contrastname${row + 1}`)?.replace(/^"(.*)"$/, "$1") || null;
  return { ...matrix, rowNames: Array.from({ length: rows }, (_, row) => nameOf(row)) };
}
