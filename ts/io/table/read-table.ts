/** Reading a table in the SDK. */

import { tableOf } from "../../data/frame.ts";
import type { Table } from "../../data/table.ts";
import { type FileInput, openSource } from "../source.ts";
import { readFrame } from "./read.ts";

/** Reads delimited text, `.xlsx` or `.npy`. Columns with no header are named `v1`, `v2`, …. */
export async function readTable(input: FileInput): Promise<Table> {
  return tableOf(await readFrame(await openSource(input, "the table")));
}
