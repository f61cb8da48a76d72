/** Data that are given as rows of numbers in memory. */
import type { Variables } from "../../design/subjects.ts";
import { VoxstatError } from "../../errors.ts";
import type { Selection } from "../../io/dataset/stack.ts";
import { type DataInput, type Inputs, isRows, matrixOfRows } from "../../io/inputs.ts";

/** The analysed rows, or nothing if the data are of another kind. Cells may be missing. */
export function rowVariables(rows: DataInput, selection: Selection | undefined, inputs: Inputs): Variables | undefined {
  if (!isRows(rows)) return undefined;
  inputs.record("data");
  if (selection && selection.rows !== rows.length)
    throw new VoxstatError(
      "SIZE_MISMATCH",
      `${selection.source} has ${selection.rows} rows, but \`data\` has ${rows.length}.`,
    );
  return { source: "data", names: [], values: matrixOfRows(selection?.kept.map((row) => rows[row]) ?? rows, "data") };
}
