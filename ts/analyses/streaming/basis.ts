/**
 * The columns over which the sums are taken. A design's coding depends on all its subjects, through their levels and
 * means, so it is not known while they arrive. These columns span every such coding: a constant, and each product of a
 * term's variables, taken as differences from the first subject. A column that only a later subject needs, such as a new
 * level's, is 0 for all before it. Saved sums depend on these keys and values, so they must not change.
 */
import { indices } from "../../data/frame.ts";
import type { Matrix } from "../../data/table.ts";
import { labelOf, type Variable } from "../../design/formula.ts";
import { naturalSpline } from "../../design/spline.ts";
import { VoxstatError } from "../../errors.ts";
import { coding } from "./design.ts";
import type { Roster } from "./state.ts";

/** A subject's value in a column. */
type Entry = [key: string, value: number];
type Coder = (subject: number) => Entry[];

const MAX_COLUMNS = 1000;
const CONSTANT: Entry = ["", 1];

function checkColumns(count: number): void {
  if (count > MAX_COLUMNS)
    throw new VoxstatError("LIMIT_EXCEEDED", `A streaming model may have at most ${MAX_COLUMNS} columns.`);
}

function coderOf(variable: Variable, roster: Roster): Coder {
  const { name, cells } = coding(roster).column(variable.column);
  const [label, { isFactor, splineDf, transform }] = [labelOf({ ...variable, column: name }), variable];
  if (splineDf) {
    const spline = naturalSpline(cells as number[], splineDf);
    if (!spline) throw new VoxstatError("INVALID_DESIGN", `"${name}" has too few distinct values for ${label}.`);
    return (subject) => spline.map((values, i) => [`${label}[${i + 1}]`, values[subject]]);
  }
  if (isFactor && !transform)
    return (subject) => [[`${label}[${cells[subject]}]`, Number(String(cells[subject]) !== String(cells[0]))]];
  const value = (subject: number): number => (transform ? Math[transform] : Number)(cells[subject] as number);
  return (subject) => [[label, value(subject) - value(0)]];
}

function productOf(coders: Coder[], subject: number): Entry[] {
  let entries = [CONSTANT];
  for (const coder of coders) {
    const own = coder(subject).filter(([, value]) => value !== 0);
    checkColumns(entries.length * (1 + own.length));
    const times = ([key, value]: Entry) => own.map(([part, factor]): Entry => [`${key}:${part}`, value * factor]);
    entries = [...entries, ...entries.flatMap(times)];
  }
  return entries;
}

/** The rows of the subjects from `first` on, and the roster's keys followed by any that these subjects add. */
export function basisOf(roster: Roster, first = 0): { keys: string[]; rows: Matrix } {
  const { design, terms, subjects } = roster;
  // In one order, so that a product which two terms share has one key.
  const sorted = terms.map((term) => term.toSorted((a, b) => (labelOf(a) < labelOf(b) ? -1 : 1)));
  const products = design
    ? indices(design.columns).map((j): Coder[] => [
        (subject) => [[`design[${j}]`, design.values[subject * design.columns + j] - design.values[j]]],
      ])
    : sorted.map((term) => term.map((variable) => coderOf(variable, roster)));
  const entries = indices(subjects - first).map((row) => [
    CONSTANT,
    ...products.flatMap((coders) => productOf(coders, first + row)),
  ]);
  const keys = [...new Set([...roster.basis, ...entries.flatMap((own) => own.map(([key]) => key))])];
  checkColumns(keys.length);
  const [places, values] = [new Map(keys.map((key, i) => [key, i])), new Float64Array(entries.length * keys.length)];
  for (const [row, own] of entries.entries())
    for (const [key, value] of own) values[row * keys.length + (places.get(key) as number)] = value;
  return { keys, rows: { kind: "matrix", columns: keys.length, values } };
}
