/** The shape of a result, and of the `summary.json` that describes its folder. */
import type { Warning } from "../../errors.ts";
import type { ColumnType } from "../tsv.ts";

export const FORMAT = 1;
export const SUMMARY_FILE = "summary.json";
export const REPORT_FILE = "report.html";

export interface InputRecord {
  name: string;
  size: number;
  sha256: string;
  /** For a `.bed` of over 256 MiB: the hash is that of 64 evenly spaced mebibytes. */
  sampled?: true;
}

/** How a result was made. */
export interface About {
  /** The SDK function's name. */
  analysis: string;
  /** voxstat's version. */
  version: string;
  /** The options with their defaults filled in, and files by name. */
  options: Record<string, unknown>;
  inputs: InputRecord[];
  run: { backend: "native" | "wasm"; threads: number; seconds: number };
}

/** What every result has. */
export interface AnyResult {
  /** What did not stop the analysis but bears on how to read it. */
  warnings: Warning[];
  about: About;
}

/**
 * What JSON cannot say of a value: a typed array's class, "number" if it is not finite, "Matrix", "Image",
 * "SurfaceData", "Cifti", "Mesh", "TextFile", "TextTable", or a table's columns.
 */
export type ValueType = string | ColumnType[];

export interface Summary extends About {
  format: number;
  warnings: Warning[];
  result: Record<string, unknown>;
  /** By the value's path in `result`, such as `contrasts/0/pointwise/nullMaxima`. */
  types: Record<string, ValueType>;
  /** Every file of the result but `summary.json`. Only these are removed when it is replaced. */
  files: string[];
}

/** A name in a summary may come from anyone, so it must not reach outside its folder. */
export function isPlainName(name: unknown): name is string {
  return typeof name === "string" && /^\w[\w.-]*$/.test(name);
}
