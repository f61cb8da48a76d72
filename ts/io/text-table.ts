/** A table that is held as its tab-separated text, since it may have too many rows to hold as objects. */
import type { Cell, Table } from "../data/table.ts";
import { VoxstatError } from "../errors.ts";
import type { Source } from "../host/host.ts";
import { openSource, withReader } from "./source.ts";

export interface TableText {
  /** `tsv`, or `tsv.gz`. */
  ending: string;
  /** The file's bytes are theirs, one after another. */
  parts: Source[];
}

/** The rows of a stored table are read back only up to this size. */
export const MOST_READ_BYTES = 1e8;
const BATCH_BYTES = 1 << 22;
const WORDS = new Set(
  "effect_allele other_allele rsid status method trait ID REF ALT A1 TEST ERRCODE PHENO".split(" "),
);
const P_COLUMNS = new Set(["p_value", "P", "hardy_weinberg_p"]);

const texts = new WeakMap<object, TableText>();

export const textOfTable = (table: object): TableText | undefined => texts.get(table);

function parserOf(column: string): (cell: string) => Cell {
  const word = (cell: string): string => (cell[0] === "'" && cell.length > 1 ? cell.slice(1) : cell);
  if (WORDS.has(column)) return (cell) => (cell === "#NA" ? null : word(cell));
  const least = P_COLUMNS.has(column) ? Number.MIN_VALUE : Number.NEGATIVE_INFINITY;
  return (cell) => {
    const number = Number(cell);
    if (!Number.isNaN(number)) return Math.max(number, least);
    return cell === "#NA" || cell === "NA" ? null : word(cell);
  };
}

/** Turns whole lines into tables. The first line that it gets is the header. */
export class RowParser {
  columns: string[] = [];

  parse(bytes: Uint8Array): Table {
    const lines = new TextDecoder().decode(bytes).split("\n").slice(0, -1);
    if (this.columns.length === 0) this.columns = lines.shift()?.split("\t") ?? [];
    const [{ columns }, parsers] = [this, this.columns.map(parserOf)];
    const rows = lines.map((line) => {
      const [cells, row]: [string[], Record<string, Cell>] = [line.split("\t"), {}];
      for (let i = 0; i < columns.length; i++) row[columns[i]] = parsers[i](cells[i] ?? "#NA");
      return row;
    });
    return { kind: "table", columns, rows };
  }
}

/** Hands over the uncompressed text in whole lines, until `take` gives false. */
export async function eachBatch(
  parts: Source[],
  take: (lines: Uint8Array) => Promise<unknown> | unknown,
): Promise<void> {
  for (const part of parts.filter(({ size }) => size > 0)) {
    const goesOn = await withReader(part, async (reader) => {
      for (let bytes = await reader.peek(BATCH_BYTES); bytes.length > 0; bytes = await reader.peek(BATCH_BYTES)) {
        if ((await take(await reader.read(bytes.lastIndexOf(10) + 1 || bytes.length))) === false) return false;
      }
      return true;
    });
    if (!goesOn) return;
  }
}

/** Its `rows` are made when they are first asked for. If the text has over `limit` bytes, asking is an error. */
export async function textTable(text: TableText, limit: number): Promise<Table> {
  const [parser, batches] = [new RowParser(), [] as Uint8Array[]];
  const size = text.parts.reduce((sum, part) => sum + part.size, 0);
  let read = 0;
  await eachBatch(text.parts, (lines) => {
    if (read === 0) parser.parse(lines.subarray(0, lines.indexOf(10) + 1));
    batches.push(read === 0 ? lines.subarray(lines.indexOf(10) + 1) : lines);
    read += lines.length;
    return Math.max(read, size) <= limit;
  });
  const isHeld = Math.max(read, size) <= limit;
  let rows: Table["rows"] | undefined;
  function parsed(): Table["rows"] {
    const advice = "Read its file, or give the scan a `sink`.";
    if (!isHeld) throw new VoxstatError("LIMIT_EXCEEDED", `This table is too large to hold as rows. ${advice}`);
    rows ??= batches.splice(0).flatMap((lines) => parser.parse(lines).rows);
    return rows;
  }
  const table = Object.defineProperty({ kind: "table", columns: parser.columns }, "rows", {
    get: parsed,
    enumerable: isHeld,
  });
  texts.set(table, isHeld ? { ...text, parts: await inMemory(text.parts) } : text);
  return table as Table;
}

/** So that the table outlives the files that it came from. */
async function inMemory(parts: Source[]): Promise<Source[]> {
  const copies: Source[] = [];
  for (const part of parts) {
    for await (const chunk of part.chunks()) copies.push(await openSource(chunk, part.name));
  }
  return copies;
}
