/** The subjects' covariates and known groups, in the order of their series. */
import { type Column, type Frame, frameOfCells, indices } from "../../data/frame.ts";
import { parseFormula } from "../../design/formula.ts";
import { idColumns } from "../../design/join.ts";
import { levelsOf, regressorsOf } from "../../design/regressors.ts";
import { Subjects } from "../../design/subjects.ts";
import { fileError, VoxstatError, type Warning } from "../../errors.ts";
import type { HugeOptions } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { NamedColumn } from "../../io/runs/tables.ts";
import { openTable } from "../../io/table/inputs.ts";
import { labelsOf } from "../study/tables.ts";

type Options = Pick<HugeOptions, "covariates" | "id" | "group" | "formula">;

function complete(column: Column): Column {
  const gap = column.cells.indexOf(null);
  if (gap < 0) return column;
  throw fileError(
    column.source,
    `${column.place(gap)} has no value of "${column.name}". Fill it in, or leave that subject out of \`data\`.`,
    "INVALID_DATA",
  );
}

/** Joined by ID if the series state theirs and the table has a column of them, and else in order. */
function joined(
  covariates: Frame | undefined,
  ids: string[],
  areStated: boolean,
  { id }: Options,
  inputs: Inputs,
): Subjects {
  const [at] = covariates && areStated ? idColumns(covariates, id) : [];
  const key = at === undefined ? undefined : covariates?.names[at];
  const data = frameOfCells("`data`", [key ?? ""], ids.length, (row) => (key ? ids[row] : null));
  return new Subjects({ data, covariates, others: [] }, key, (warning) => inputs.warn(warning));
}

async function groupsOf(
  { group }: Options,
  subjects: Subjects,
  count: number,
  inputs: Inputs,
): Promise<number[] | undefined> {
  const labels = await labelsOf("group", group, subjects, inputs);
  if (!labels) return undefined;
  if (!("cells" in labels) || labels.cells.length !== count)
    throw new VoxstatError("SIZE_MISMATCH", `\`group\` must have one label for each of the ${count} subjects.`);
  const levels = levelsOf(complete(labels).cells);
  if (levels.length < 2) throw new VoxstatError("INVALID_OPTION", "`group` must have at least two levels.");
  return labels.cells.map((cell) => levels.indexOf(String(cell)));
}

export async function readSubjectTable(
  options: Options,
  { ids, areStated }: { ids: string[]; areStated: boolean },
  hasEffects: boolean,
  inputs: Inputs,
): Promise<{ group?: number[]; regressors?: NamedColumn[] }> {
  const covariates =
    options.covariates === undefined ? undefined : await openTable("covariates", options.covariates, inputs);
  const subjects = joined(covariates, ids, areStated, options, inputs);
  const group = await groupsOf(options, subjects, ids.length, inputs);
  if (!hasEffects) return { group };
  const [names, skipped] = covariates ? [covariates.names, idColumns(covariates, options.id)] : [[], []];
  const isGroup = (name: string): boolean =>
    typeof options.group === "string" && options.group.toLowerCase() === name.toLowerCase();
  const free = indices(names.length).filter((i) => names[i] && !skipped.includes(i) && !isGroup(names[i]));
  const terms =
    options.formula === undefined ? free.map((i) => [{ column: names[i] }]) : parseFormula(options.formula).terms;
  const coding = {
    column: (name: string) => complete(subjects.column(name)),
    references: [],
    warn: (warning: Warning) => inputs.warn(warning),
  };
  // The clusters' means are the intercept.
  const [, ...regressors] = regressorsOf({ terms, hasIntercept: true }, ids.length, coding);
  return { group, regressors: regressors.map(({ name, values }) => ({ name, values: Float64Array.from(values) })) };
}
