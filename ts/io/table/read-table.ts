/** Reading a table in the SDK. */
import type { Table } from "../../data/table.ts";
import { type FileInput, openSource } from "../source.ts";

/** Reads delimited text, `.xlsx` or `.npy`. Columns with no header are named `v1`, `v2`, …. */
export async function readTable(input: FileInput): Promise<Table> {
  const [{ tableOf }, { readFrame }] = [await import("../../data/frame.ts"), await import("./read.ts")];
  return tableOf(await readFrame(await openSource(input, "the table")));
}
