/** The columns of a design matrix, from a formula's terms. */
import { type Column, hasUnit, isNumeric, listed, type Value } from "../data/frame.ts";
import { fileError, VoxstatError, type Warning } from "../errors.ts";
import { type Formula, keyOf, labelOf, type Term, type Variable } from "./formula.ts";
import { naturalSpline } from "./spline.ts";

export interface Regressor {
  name: string;
  values: number[];
  /** None for the intercept. */
  term?: Term;
  /** What a positive coefficient means. */
  direction?: string;
  /** Its level, in a term of factors that has an indicator for every level. */
  cell?: string;
}

export interface Coding {
  /** With the analysed rows only, none of them missing. */
  column(name: string): Column;
  /** Each a level, or `column=level`. */
  references: string[];
  /** Only so many rows place means and knots, so that further ones are coded as they were. Default: all. */
  fitted?: number;
  warn(warning: Warning): void;
}

const MAX_NUMBERS = 2e8;

export function centred(values: number[], fitted = values.length): number[] {
  const mean = values.slice(0, fitted).reduce((sum, value) => sum + value, 0) / fitted;
  return values.map((value) => value - mean);
}

/** Numbers by size, and words alphabetically whatever their case. */
export function levelsOf(cells: Value[]): string[] {
  const byText = (a: string, b: string): number => Number(a > b) - Number(a < b);
  const order = (a: string, b: string): number =>
    Number(a) - Number(b) || byText(a.toLowerCase(), b.toLowerCase()) || byText(a, b);
  return [...new Set(cells.filter((cell) => cell !== null).map(String))].sort(order);
}

/** The level that `wanted` names: in the very same letters, or else in another case or as an equal number. */
export function levelNamed(levels: string[], wanted: string): string | undefined {
  return (
    levels.find((level) => level === wanted) ??
    levels.find((level) => level.toLowerCase() === wanted.toLowerCase() || Number(level) === Number(wanted))
  );
}

function doubtAbout(levels: string[], cells: Value[]): string | undefined {
  const plain = (level: string): string =>
    level
      .normalize("NFKC")
      .toLowerCase()
      .replace(/[\s.,;]+$/, "");
  if (new Set(levels.map(plain)).size < levels.length) return "Some look like spellings of one level.";
  if (levels.length > 4 && levels.every(hasUnit)) return "If they are numbers, write them without units.";
  const lone = levels.find((level) => cells.filter((cell) => String(cell) === level).length === 1);
  return lone && `Only one subject has "${lone}".`;
}

export function warnOfLevels(
  { name, source, cells }: Omit<Column, "place">,
  levels: string[],
  warn: Coding["warn"],
): void {
  const doubt = doubtAbout(levels, cells);
  const message = `${source}: "${name}" was taken as a factor with the levels ${listed(levels)}. ${doubt}`;
  if (doubt) warn({ code: "DOUBTFUL_LEVELS", message });
}

class Coder {
  readonly unusedReferences: Set<string>;

  constructor(private readonly coding: Coding) {
    this.unusedReferences = new Set(coding.references);
  }

  isFactor({ column, isFactor, splineDf }: Variable): boolean {
    return (
      Boolean(isFactor) ||
      !isNumeric(this.coding.column(column), splineDf ? "" : ` If it holds categories, write factor(${column}).`)
    );
  }

  /** `isReduced` says that the model also has the term without this variable. Only then is it centred. */
  columns(variable: Variable, isReduced: boolean, mayCentre: boolean): Regressor[] {
    const column = this.coding.column(variable.column);
    if (this.isFactor(variable) && !variable.splineDf && !variable.transform)
      return this.indicators(column, isReduced, mayCentre);
    const [{ source, place }, { transform }] = [column, variable];
    const name = transform ? `${transform}(${column.name})` : column.name;
    const cells = transform ? column.cells.map((cell) => Math[transform](Number(cell))) : column.cells;
    const odd = cells.findIndex((cell) => !Number.isFinite(cell));
    if (odd >= 0)
      throw fileError(
        source,
        `${place(odd)} holds "${column.cells[odd]}" in "${column.name}", ${transform ? `which has no ${transform}()` : "where a finite number must be"}.`,
        "INVALID_DATA",
      );
    if (cells.every((cell) => cell === cells[0]))
      throw fileError(source, `"${name}" is ${cells[0]} for every subject. Leave it out.`, "INVALID_DESIGN");
    const { fitted } = this.coding;
    const basis = variable.splineDf ? naturalSpline(cells as number[], variable.splineDf, fitted) : [cells as number[]];
    if (!basis)
      throw fileError(source, `"${name}" has too few distinct values for ${labelOf(variable)}.`, "INVALID_DESIGN");
    return basis.map((values, i) => ({
      name: variable.splineDf ? `${labelOf(variable)}[${i + 1}]` : name,
      values: isReduced && mayCentre ? centred(values, fitted) : values,
    }));
  }

  /** In an interaction they sum to 0 over the levels, so that the other variable's main effect is its mean over them. */
  private indicators({ name, source, cells }: Column, isReduced: boolean, mayCentre: boolean): Regressor[] {
    const levels = this.ordered(name, levelsOf(cells));
    if (levels.length < 2)
      throw fileError(source, `"${name}" is ${levels[0]} for every subject. Leave it out.`, "INVALID_DESIGN");
    if (levels.length * cells.length > MAX_NUMBERS)
      throw fileError(source, `"${name}" has too many levels, ${levels.length}.`, "LIMIT_EXCEEDED");
    if (levels.length === cells.length)
      throw fileError(
        source,
        `"${name}" is not numeric, and no two subjects share a value (${listed(levels, 3)}). Write numbers without units.`,
        "INVALID_DESIGN",
      );
    warnOfLevels({ name, source, cells }, levels, this.coding.warn);
    const offset = isReduced && mayCentre ? 1 / levels.length : 0;
    return levels.slice(Number(isReduced)).map((level) => ({
      name: `${name}[${level}]`,
      values: cells.map((cell) => Number(String(cell) === level) - offset),
      ...(isReduced ? { direction: `${name}: ${level} − ${levels[0]}` } : { cell: level }),
    }));
  }

  private ordered(name: string, levels: string[]): string[] {
    for (const reference of this.coding.references) {
      const isOwn = reference.toLowerCase().startsWith(`${name.toLowerCase()}=`);
      const first = levelNamed(levels, isOwn ? reference.slice(name.length + 1) : reference);
      if (first === undefined) continue;
      this.unusedReferences.delete(reference);
      return [first, ...levels.filter((level) => level !== first)];
    }
    return levels;
  }
}

function times(left: Regressor, right: Regressor): Regressor {
  const described = ({ direction, name }: Regressor): string =>
    direction && !direction.includes("×") ? `(${direction})` : (direction ?? name);
  return {
    name: `${left.name}:${right.name}`,
    values: left.values.map((value, i) => value * right.values[i]),
    direction: `${described(left)} × ${described(right)}`,
    cell: left.cell && right.cell && `${left.cell}:${right.cell}`,
  };
}

export function regressorsOf({ terms, hasIntercept }: Formula, subjects: number, coding: Coding): Regressor[] {
  const coder = new Coder(coding);
  const all: Regressor[] = hasIntercept ? [{ name: "intercept", values: Array(subjects).fill(1) }] : [];
  const keys = new Set(terms.map((term) => keyOf(term)));
  if (hasIntercept) keys.add("");
  const without = (term: Term, variable: Variable): Term => term.filter((other) => other !== variable);
  const hasAllBelow = (term: Term, [first, ...others]: Variable[]): boolean =>
    first ? hasAllBelow(without(term, first), others) && hasAllBelow(term, others) : keys.has(keyOf(term));
  for (const term of terms) {
    const reduced = term.filter((variable) => keys.has(keyOf(without(term, variable))));
    // Centring adds lower terms to a product, so it leaves the fit as it is only if the model has them all.
    const mayCentre = term.length > 1 && hasAllBelow(term, reduced);
    const parts = term.map((variable) => coder.columns(variable, reduced.includes(variable), mayCentre));
    if (parts.reduce((count, { length }) => count * length, subjects) > MAX_NUMBERS)
      throw new VoxstatError("LIMIT_EXCEEDED", `The term ${keyOf(term)} has too many columns.`);
    const own = parts.reduce((left, right) =>
      right.flatMap((other) => left.map((regressor) => times(regressor, other))),
    );
    for (const regressor of own) all.push({ ...regressor, term });
    // A factor's full set of indicators stands in for the intercept.
    if (own[0].cell !== undefined) keys.add("");
  }
  const [unused] = coder.unusedReferences;
  if (unused !== undefined)
    throw new VoxstatError(
      "INVALID_OPTION",
      `\`reference\` names "${unused}", which is not a level of any factor in the model.`,
    );
  return all;
}
