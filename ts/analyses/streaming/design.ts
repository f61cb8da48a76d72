/** The model that options state, and its design for all the subjects of a roster. */
import { type Column, findColumn, listed } from "../../data/frame.ts";
import type { Table } from "../../data/table.ts";
import { keyOf, type Term } from "../../design/formula.ts";
import type { Subjects } from "../../design/subjects.ts";
import { VoxstatError, type Warning } from "../../errors.ts";
import type { PermutationGlmOptions, StreamingGlmOptions } from "../../generated/types.ts";
import type { Inputs, MatrixInput } from "../../io/inputs.ts";
import { build, type Statement, statementOf } from "../permutation/glm-formula.ts";
import { textsOf } from "../study/tables.ts";
import { INHERITED, type Numbers, type Roster, type Settings } from "./state.ts";

type Columns = Pick<Subjects, "has" | "column">;

const SOURCE = "The model's covariates";

export async function numbersOf(option: string, input: MatrixInput | undefined, inputs: Inputs) {
  const matrix = await inputs.matrix(option, input);
  if (!matrix) return undefined;
  const { columns, values, rowNames } = matrix;
  return { columns, values: Float64Array.from(values), ...(rowNames && { rowNames }) } satisfies Numbers;
}

/** The options over those that were `saved`. Whatever says what to test replaces all that did so before. */
export async function settingsOf(
  options: StreamingGlmOptions,
  saved: Settings | undefined,
  inputs: Inputs,
): Promise<Settings> {
  const tested = {
    oneSample: options.oneSample || undefined,
    test: options.test,
    contrasts: await numbersOf("contrasts", options.contrasts, inputs),
    fTests: await numbersOf("fTests", options.fTests, inputs),
  };
  const { oneSample, test, contrasts, fTests, tail, ...rest } = saved ?? {};
  const kept = tested.oneSample || tested.test || tested.contrasts ? rest : saved;
  const given = [...INHERITED.map((name) => [name, options[name]]), ...Object.entries(tested)];
  const settings: Settings = { ...kept, ...Object.fromEntries(given.filter(([, value]) => value !== undefined)) };
  const isStated = settings.formula ?? settings.group ?? settings.test ?? settings.contrasts ?? options.design;
  return isStated === undefined ? { ...settings, oneSample: true } : settings;
}

/** Finds the roster's columns by name. */
export function coding({ covariates }: Pick<Roster, "covariates">): Columns {
  const find = (name: string): number => findColumn({ names: covariates.map((own) => own.name), source: SOURCE }, name);
  const column = (name: string): Column => {
    if (find(name) < 0) throw otherModel(`It has no column "${name}".`);
    return { ...covariates[find(name)], source: SOURCE, place: (row) => `subject ${row + 1}` };
  };
  return { has: (name) => find(name) >= 0, column };
}

const otherModel = (cause: string): VoxstatError =>
  new VoxstatError(
    "INVALID_OPTION",
    `The terms of a saved model cannot change. ${cause} Leave out \`formula\` and \`group\`, or start a new model.`,
  );

/** `saved` are the terms that the statement must have, and which of their variables are factors. */
export function statementFor(
  settings: Settings,
  design: Numbers | undefined,
  columns: Columns,
  saved?: Term[],
): Statement | undefined {
  const statement = statementOf({ ...settings, design } as PermutationGlmOptions, columns);
  if (!saved) return statement;
  const [terms, keys] = [statement?.terms ?? [], saved.map((term) => keyOf(term))];
  if (terms.length !== keys.length || !terms.every((term) => keys.includes(keyOf(term))))
    throw otherModel(`Its terms are ${listed(keys) || "only the mean"}.`);
  for (const variable of terms.flat()) {
    const isFactor = saved.flat().some((own) => own.isFactor && keyOf([own]) === keyOf([variable]));
    if (variable.isFactor && !isFactor) throw otherModel(`It took "${variable.column}" as numbers.`);
    variable.isFactor = isFactor;
  }
  return statement;
}

/** The engine's options for the fit, and the design as a table if a formula made it. */
export function designOf(
  roster: Roster,
  warn: (warning: Warning) => void,
): { values: Record<string, unknown>; table?: Table } {
  const [{ settings, design, terms, subjects }, columns] = [roster, coding(roster)];
  const { oneSample = false, contrasts, fTests, tail, minCount } = settings;
  const statement = statementFor(settings, design, columns, terms);
  const references = textsOf(settings.reference) ?? [];
  const built =
    statement &&
    build(statement, subjects, { ...columns, references, warn }, undefined, settings as PermutationGlmOptions);
  return { values: { oneSample, design, contrasts, fTests, tail, minCount, ...built?.values }, table: built?.design };
}
