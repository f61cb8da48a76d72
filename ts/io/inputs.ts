/** The inputs of one call: opens them, and keeps their names, checksums and warnings for the result. */
import { host } from "#host";
import { isNumericArray } from "../data/arrays.ts";
import type { Matrix } from "../data/table.ts";
import { fileError, stopIfCancelled, VoxstatError, type Warning } from "../errors.ts";
import type { Source } from "../host/host.ts";
import { asImageFile, checkedImage, type ImageValue, isImageValue } from "./image/in-memory.ts";
import { groupPairs, type ImageFile, openImage } from "./image/read.ts";
import { readMatrix } from "./matrix-file.ts";
import type { InputRecord } from "./result/summary.ts";
import { type FileInput, isFileInput, openSource } from "./source.ts";

/** An image file, or an image in memory. */
export type ImageInput = FileInput | ImageValue;
export type MaskInput = ImageInput | FileInput[];
/** Rows of numbers. */
export type Rows = ArrayLike<number>[];
/** Images that hold one map per subject between them, or a row of numbers per subject. */
export type DataInput = ImageInput | ImageInput[] | Rows;
export type DataInputs = DataInput[];
export type MaskInputs = MaskInput[];
export type MeshInput = FileInput | FileInput[];
export type AreasInput = FileInput | FileInput[];
/** A text file, rows of numbers, or a single row. */
export type MatrixInput = FileInput | Rows | number[] | Matrix;

const IN_MEMORY = "(in memory)";
/** A thousand files with one quirk need not give a thousand warnings. */
const WARNINGS_PER_CODE = 3;

export function isRows(value: unknown): value is Rows {
  const isRow = (row: unknown): boolean => Array.isArray(row) || (isNumericArray(row) && !(row instanceof Uint8Array));
  return Array.isArray(value) && value.length > 0 && value.every(isRow);
}

export function matrixOfRows(rows: Rows, option: string): Matrix {
  const columns = rows[0].length;
  const values = new Float64Array(rows.length * columns);
  for (const [i, row] of rows.entries()) {
    if (row.length !== columns) {
      throw new VoxstatError(
        "SIZE_MISMATCH",
        `Row ${i + 1} of \`${option}\` has ${row.length} numbers, but row 1 has ${columns}.`,
      );
    }
    for (let j = 0; j < columns; j++) values[i * columns + j] = typeof row[j] === "number" ? row[j] : Number.NaN;
  }
  return { kind: "matrix", columns, values };
}

export class Inputs {
  /** What each input option is recorded as. */
  readonly names: Record<string, string | string[]> = {};
  private readonly sources: Source[] = [];
  private readonly collected: Warning[] = [];
  private isClosed = false;

  constructor(
    private readonly signal?: AbortSignal,
    readonly report: (done: number, total: number) => void = () => {},
  ) {}

  /** Long reads call this now and then. */
  checkpoint(): void {
    stopIfCancelled(this.signal);
    if (this.isClosed) throw new VoxstatError("CANCELLED", "The analysis has ended.");
  }

  close(): void {
    this.isClosed = true;
  }

  warn(...warnings: Warning[]): void {
    this.collected.push(...warnings);
  }

  /** Records where an option's value came from. */
  record(option: string, sources: Source[] = []): void {
    const names = sources.map(({ name }) => name);
    this.names[option] = names.length > 1 ? names : (names[0] ?? IN_MEMORY);
    for (const source of sources) this.sources.push(source);
  }

  async images(option: string, input: ImageInput | ImageInput[]): Promise<ImageFile[]> {
    const items = Array.isArray(input) ? input : [input];
    if (items.length === 0 || !items.every((item) => isFileInput(item) || isImageValue(item))) {
      throw new VoxstatError(
        "INVALID_OPTION",
        `\`${option}\` must be a path, a File, bytes, an image, or a list of these.`,
      );
    }
    const label = (i: number): string => (items.length > 1 ? `${option}[${i}]` : option);
    const opened: (Source | ImageFile)[] = [];
    for (const [i, item] of items.entries()) {
      opened.push(
        isImageValue(item) ? asImageFile(checkedImage(item, label(i)), label(i)) : await openSource(item, label(i)),
      );
    }
    const files: ImageFile[] = [];
    for (const item of groupPairs(opened)) {
      this.checkpoint();
      files.push("header" in item ? item : await openImage(item));
    }
    this.record(
      option,
      files.flatMap(({ sources }) => sources),
    );
    for (const { header } of files) this.warn(...header.warnings);
    return files;
  }

  async image(option: string, input: MaskInput): Promise<ImageFile> {
    const files = await this.images(option, input);
    if (files.length > 1) throw fileError(option, `give one image, not ${files.length}.`, "INVALID_OPTION");
    return files[0];
  }

  async matrix(option: string, input: MatrixInput | undefined): Promise<Matrix | undefined> {
    if (input === undefined) return undefined;
    if (isFileInput(input)) {
      const source = await openSource(input, option);
      this.record(option, [source]);
      return readMatrix(source);
    }
    this.record(option);
    if (Array.isArray(input)) return matrixOfRows(isRows(input) ? input : [input as number[]], option);
    if (input.kind === "matrix") return { ...input, values: Float64Array.from(input.values) };
    throw new VoxstatError("INVALID_OPTION", `\`${option}\` must be a path, a File, bytes, or rows of numbers.`);
  }

  /** ` (design: a.mat; data: b.nii)`, for those of the options that came from files. */
  blame(options: string[]): string {
    const brief = (names: string | string[]): string =>
      Array.isArray(names) ? `${names[0]} and ${names.length - 1} more` : names;
    const named = options.filter((option) => this.names[option] && this.names[option] !== IN_MEMORY);
    return named.length > 0 ? ` (${named.map((option) => `${option}: ${brief(this.names[option])}`).join("; ")})` : "";
  }

  warnings(): Warning[] {
    return [...new Set(this.collected.map(({ code }) => code))].flatMap((code) => {
      const all = this.collected.filter((warning) => warning.code === code);
      if (all.length <= WARNINGS_PER_CODE) return all;
      return [{ code, message: `${all[0].message} The same holds for ${all.length - 1} more files.` }];
    });
  }

  async records(): Promise<InputRecord[]> {
    const records: InputRecord[] = [];
    for (const source of this.sources) {
      records.push({ name: source.name, size: source.size, sha256: await host.sha256(this.untilClosed(source)) });
    }
    return records;
  }

  private async *untilClosed(source: Source): AsyncGenerator<Uint8Array> {
    for await (const chunk of source.chunks()) {
      this.checkpoint();
      yield chunk;
    }
  }
}
