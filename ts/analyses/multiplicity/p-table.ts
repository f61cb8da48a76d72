/** Finds the p-values in a table, and the names of their tests. */
import { type Column, columnOf, type Frame, findColumn, indices, listed, unknownColumn } from "../../data/frame.ts";
import type { Located } from "../../data/space.ts";
import { isYesOrNo } from "../../design/subjects.ts";
import { fileError } from "../../errors.ts";
import type { Inputs } from "../../io/inputs.ts";

const P_NAME = /^(p|p[-_. ]?(val(ue)?s?|raw|unc(orrected)?)|Pr\(>.*\)|P>\|.\||Sig\.?( .*)?)$/i;

const wordsOf = ({ cells }: Column): string[] => cells.filter((cell) => typeof cell === "string");

function chosenColumn(frame: Frame, columns: Column[], name: string | undefined, inputs: Inputs): Column {
  const { source, names, hasHeader } = frame;
  if (name !== undefined && findColumn(frame, name) < 0) throw unknownColumn(name, [frame]);
  if (name !== undefined) return columns[findColumn(frame, name)];
  const numeric = columns.filter((column) => 2 * wordsOf(column).length < column.cells.length);
  const named = columns.filter((column) => P_NAME.test(column.name));
  const [only, ...others] = named.length > 0 ? named : numeric;
  if (!hasHeader && names.length === 2 && columns[0].cells.every((cell) => cell === 0 || cell === 1))
    throw fileError(source, "these look like decimal commas. Write the p-values with points.", "INVALID_DATA");
  if (!only || others.length > 0)
    throw fileError(
      source,
      `say which \`column\` holds the p-values. The columns are ${listed(names)}.`,
      "INVALID_OPTION",
    );
  if (numeric.some((column) => column !== only && /^p/i.test(column.name)))
    inputs.warn({
      code: "COLUMN_CHOSEN",
      message: `${source}: the p-values were taken from "${only.name}". Set \`column\` for another.`,
    });
  return only;
}

export function pValuesIn(
  frame: Frame,
  name: string | undefined,
  inputs: Inputs,
): Located & { values: Float64Array; names: string[] } {
  const { source, rows } = frame;
  const located = (values: Float64Array) => ({
    name: source,
    space: { kind: "columns", length: values.length } as const,
    values,
  });
  if (rows === 1 && name === undefined && frame.words.size === 0)
    return { ...located(frame.values), names: frame.names };
  const columns = indices(frame.names.length).map((i) => columnOf(frame, i));
  const own = chosenColumn(frame, columns, name, inputs);
  const stray = own.cells.findIndex((cell) => typeof cell === "string");
  if (stray >= 0)
    throw fileError(
      source,
      `${own.place(stray)} holds "${own.cells[stray]}" in "${own.name}". Give the p-value as a plain number.`,
      "INVALID_DATA",
    );
  const labels = columns.filter((column, i) => column !== own && (i === 0 || !isYesOrNo(wordsOf(column))));
  const label = (row: number): string => labels.map(({ cells }) => cells[row] ?? "").join(" ") || `row ${row + 1}`;
  return {
    ...located(Float64Array.from(own.cells, (cell) => Number(cell ?? Number.NaN))),
    names: indices(rows).map(label),
  };
}
