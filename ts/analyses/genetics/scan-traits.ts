/** The table of traits of a genome scan. */
import { type Column, indices, listed } from "../../data/frame.ts";
import type { Table } from "../../data/table.ts";
import type { Variables } from "../../design/subjects.ts";
import { VoxstatError } from "../../errors.ts";
import type { GwasOptions } from "../../generated/types.ts";
import { type DataInput, type Inputs, isRows } from "../../io/inputs.ts";
import { subsetOf } from "../study/subset.ts";
import { keptRows, openTables, textsOf } from "../study/tables.ts";
import type { Analysed, Scan } from "./scan.ts";

type Options = Pick<GwasOptions, "data" | "columns" | "transpose" | "covariates" | "id" | "subset">;

/** Rows in memory become a table, so that they are cut down like the others. */
function asTable(data: DataInput): DataInput {
  if (!isRows(data)) return data;
  const columns = Array.from(data[0], (_, j) => String(j + 1));
  const odd = data.findIndex(({ length }) => length !== columns.length);
  if (odd >= 0)
    throw new VoxstatError(
      "SIZE_MISMATCH",
      `Row ${odd + 1} of \`data\` has ${data[odd].length} values, not ${columns.length}.`,
    );
  const table: Table = {
    kind: "table",
    columns,
    rows: data.map((row) => Object.fromEntries(columns.map((name, j) => [name, row[j]]))),
  };
  return table;
}

/**
 * With `needsAll`, a subject who lacks any trait is dropped; otherwise only one who lacks them all. `labels` are further
 * columns that every subject needs.
 */
export async function readScanTraits(
  options: Options,
  scan: Scan,
  inputs: Inputs,
  needsAll: boolean,
  labels: string[] = [],
): Promise<Variables & Analysed> {
  const { frames, subjects } = await openTables(
    { ...options, data: asTable(options.data), restrict: scan.restrict },
    inputs,
  );
  const [[frame], { response }] = [frames, scan.formula];
  if (!frame) throw new VoxstatError("INVALID_OPTION", "`data` must be a table of traits, with a column of IDs.");
  if (response !== undefined && options.columns)
    throw new VoxstatError("INVALID_OPTION", "Name the traits on the left of `formula` or in `columns`, not both.");
  const used = [...scan.columns, ...labels].map((name) => subjects.column(name));
  for (const name of scan.otherColumns) subjects.column(name);
  if (options.covariates !== undefined && used.length === 0)
    inputs.warn({
      code: "COVARIATES_UNUSED",
      message: "No option names a column of `covariates`, so they were not used. Name them in `formula`.",
    });
  const wanted = new Set(subsetOf(textsOf(options.subset) ?? []).rowsOf(frame.rows, (name) => subjects.column(name)));
  const patterns = response === undefined ? textsOf(options.columns) : [response];
  const hasData = subjects.have(needsAll ? "every" : "some", frame, patterns);
  const lack = needsAll ? "lack some of the traits" : "lack the trait";
  const kept = keptRows(
    frame,
    used,
    (row) => wanted.has(row),
    (row) => hasData[row],
    (warning) => inputs.warn(warning),
    { lack, unwanted: "`subset`" },
  );
  function column(name: string): Column {
    const own = subjects.column(name);
    return { ...own, cells: kept.map((row) => own.cells[row]), place: (row) => own.place(kept[row]) };
  }
  const traits = subjects.variables(frame, kept, patterns);
  warnOfCases(traits, inputs);
  return { ...traits, kept, column };
}

/** PLINK codes controls 1, cases 2, and the unknown 0. */
function warnOfCases({ source, names, values: { columns, values } }: Variables, inputs: Inputs): void {
  const isCode = (value: number): boolean => value === 0 || value === 1 || value === 2 || Number.isNaN(value);
  const coded = names.filter((_, j) => indices(values.length / columns).every((i) => isCode(values[i * columns + j])));
  const message = `${source}: ${listed(coded)} hold only 0, 1 and 2, and were taken as measurements. If they are PLINK's cases and controls, write NA for 0; the model is still linear.`;
  if (coded.length > 0) inputs.warn({ code: "CODED_TRAITS", message });
}
