/** Where the rows of an analysis that streams them go: to the caller's sink, to a file beside its progress, or to memory. */
import { host } from "#host";
import type { Table } from "../data/table.ts";
import { fileError } from "../errors.ts";
import type { Folder, Source } from "../host/host.ts";
import { openSource } from "../io/source.ts";
import { eachBatch, MOST_READ_BYTES, RowParser, textTable } from "../io/text-table.ts";

/** Takes rows in their order. The analysis waits for a promise that it returns. */
export type RowSink = (rows: Table) => unknown;

export class Rows {
  /** The bytes in the file. */
  written = 0;
  private readonly parser = new RowParser();
  private parts: Source[] = [];
  private file: { folder: Folder; name: string } | undefined;
  private limit = Number.POSITIVE_INFINITY;

  constructor(
    private readonly isGzipped: boolean,
    private sink: RowSink | undefined,
  ) {}

  /**
   * Writes to a file from now on, after the `written` bytes that it already holds. A sink gets those again, and so has
   * every row once. A shard's rows go to a sink only when they are merged.
   */
  async keepIn(folder: Folder, name: string, written: number, isShard: boolean): Promise<void> {
    if (written > 0) await rowsFile(folder, name, (size) => size >= written);
    [this.file, this.written] = [{ folder, name }, written];
    await folder.writeFrom(name, written, []);
    if (isShard) this.sink = undefined;
    await this.replay([await folder.open(name)]);
  }

  /** Takes the rows of all shards. */
  async adopt(parts: Source[]): Promise<void> {
    [this.parts, this.limit] = [parts, MOST_READ_BYTES];
    await this.replay(parts);
  }

  /** For a result that is about to be written: its table refers to the file, and nothing is read back. */
  leaveInFile(): void {
    if (this.file) this.limit = 0;
  }

  /** Each text is whole lines. */
  async write(texts: Uint8Array[]): Promise<void> {
    const filled = texts.filter(({ length }) => length > 0);
    for (const text of this.sink ? filled : []) await this.deliver(text);
    if (this.sink && !this.file) return;
    // A gzip member for each unit, so that the bytes do not depend on how the work was split.
    const pieces = this.isGzipped ? await Promise.all(filled.map(host.gzip)) : filled;
    if (this.file) await this.file.folder.writeFrom(this.file.name, this.written, pieces);
    else for (const piece of pieces) this.parts.push(await openSource(piece, "the rows"));
    this.written += pieces.reduce((sum, { length }) => sum + length, 0);
  }

  /** None if they went to a sink. */
  async table(): Promise<Table | undefined> {
    if (this.sink) return undefined;
    const parts = this.file ? [await this.file.folder.open(this.file.name)] : this.parts;
    return textTable({ ending: this.isGzipped ? "tsv.gz" : "tsv", parts }, this.limit);
  }

  private async replay(parts: Source[]): Promise<void> {
    if (this.sink) await eachBatch(parts, (lines) => this.deliver(lines));
  }

  private async deliver(lines: Uint8Array): Promise<void> {
    const table = this.parser.parse(lines);
    if (table.rows.length > 0) await this.sink?.(table);
  }
}

/** The file of rows that goes with saved work. */
export async function rowsFile(folder: Folder, name: string, fits: (size: number) => boolean): Promise<Source> {
  const source = await folder.open(name);
  if (fits(source.size)) return source;
  throw fileError(
    source.name,
    "the file is cut short or changed. Run its part again from the start.",
    "INVALID_SHARDS",
  );
}
