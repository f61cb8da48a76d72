/** Between named questions and answers, and the engine's numbered ones. */
import { indices } from "../../data/frame.ts";
import { type Numbered, statesAt } from "../../data/network.ts";
import type { Table } from "../../data/table.ts";
import { VoxstatError } from "../../errors.ts";
import type { States } from "./evidence.ts";
import { variableNamed } from "./evidence.ts";

/** By variable, then by state. */
export type Marginals = Record<string, Record<string, number>>;

export interface Answer {
  logEvidence: number[];
  marginals: Float64Array;
  best: Int32Array | null;
  logBest: number[];
  joint: Float64Array | null;
  samples: Int32Array | null;
  separated: boolean | null;
  blanket: number[] | null;
}

const MAX_CELLS = 5e7;

export function graphOf({ states, scopes, order = [], values }: Numbered): object {
  const structure = [states.length];
  for (const own of states) structure.push(own.length);
  for (const own of order) structure.push(own);
  for (const scope of scopes) structure.push(scope.length, ...scope);
  return { structure: new Uint32Array(structure), values, isDirected: order.length > 0 };
}

/** For each table, the first with its label. */
export function tiesOf({ shared, scopes, states, source }: Numbered): number[] {
  const first = new Map<string, number>();
  const shape = (table: number): string => scopes[table].map((own) => states[own].length).join(" × ");
  return shared.map((label, i) => {
    if (label === undefined) return i;
    const own = first.get(label) ?? i;
    if (shape(own) !== shape(i))
      throw new VoxstatError(
        "INVALID_DATA",
        `${source}: the tables that share "${label}" are ${shape(own)} and ${shape(i)}.`,
      );
    first.set(label, own);
    return own;
  });
}

export const numbersOf = (network: Numbered, names: string | string[], option: string): number[] => [
  ...new Set([names].flat().map((name) => variableNamed(network, name, option))),
];

export function checkedSamples({ names }: Numbered, count: number): number {
  if (!Number.isInteger(count) || count < 0)
    throw new VoxstatError("INVALID_OPTION", `The number of samples must be a whole number, not ${count}.`);
  if (count * names.length > MAX_CELLS)
    throw new VoxstatError("LIMIT_EXCEEDED", `Samples may hold at most ${MAX_CELLS} states.`);
  return count;
}

/** Assignment alone would give an object a new prototype in place of the key `__proto__`. */
function put<T>(object: Record<string, T>, key: string, value: T): void {
  if (key === "__proto__") Object.defineProperty(object, key, { value, enumerable: true, writable: true });
  else object[key] = value;
}

export function marginalsOf(
  { names, states }: Numbered,
  values: Float64Array,
  variables = indices(names.length),
): Marginals {
  const all: Marginals = {};
  let at = 0;
  for (const variable of variables) {
    const own: Marginals[string] = {};
    for (const state of states[variable]) put(own, state, values[at++]);
    put(all, names[variable], own);
  }
  return all;
}

/** Of one case among several. */
export function statesOf({ names, states }: Numbered, all: Int32Array, row = 0): States {
  const own: States = {};
  for (let i = 0; i < names.length; i++) put(own, names[i], states[i][all[row * names.length + i]]);
  return own;
}

export const statesTable = (network: Numbered, all: Int32Array): Table => ({
  kind: "table",
  columns: network.names,
  rows: indices(all.length / network.names.length).map((row) => statesOf(network, all, row)),
});

export function jointTable({ names, states }: Numbered, variables: number[], values: Float64Array): Table {
  const [columns, all] = [variables.map((own) => names[own]), variables.map((own) => states[own])];
  const key = columns.includes("probability") ? "joint probability" : "probability";
  const rows = Array.from(values, (p, entry) =>
    Object.fromEntries([...statesAt(all, entry).map((state, i) => [columns[i], state]), [key, p]]),
  );
  return { kind: "table", columns: [...columns, key], rows };
}

/** Such as `lung=yes`. */
export const stateColumns = ({ names, states }: Numbered, variables = indices(names.length)): string[] =>
  variables.flatMap((own) => states[own].map((state) => `${names[own]}=${state}`));

export function edgesOf({ names, scopes, order }: Numbered): Table {
  const pairs = scopes.flatMap((scope) =>
    scope.flatMap((to, i) => (order && i < scope.length - 1 ? [] : scope.slice(0, i).map((from) => [from, to]))),
  );
  const distinct = new Map(pairs.map((pair) => [Math.min(...pair) * names.length + Math.max(...pair), pair]));
  return {
    kind: "table",
    columns: ["from", "to", "directed"],
    rows: [...distinct.values()].map(([from, to]) => ({ from: names[from], to: names[to], directed: Boolean(order) })),
  };
}
