/** A hidden Markov model as a chain whose steps share their tables. */
import { cellAt, type Frame, indices } from "../../data/frame.ts";
import { type Network, type Numbered, numbered, plain, tableOf } from "../../data/network.ts";
import { rowsOf } from "../../data/table.ts";
import { levelsOf } from "../../design/regressors.ts";
import { fileError } from "../../errors.ts";
import { FREE, isId, isMissing } from "./evidence.ts";

export interface HiddenMarkovModel {
  /** What can be observed, in the order of `emission`'s columns. */
  symbols: string[];
  initial: number[];
  /** A row for each hidden state. */
  transition: number[][];
  emission: number[][];
  /** For each sequence, the most probable hidden state at each step, from 0. */
  paths: Int32Array[];
}

const MAX_SYMBOLS = 10_000;

/** The variables are the first state, its symbol, the second state and so on. */
function chain(steps: number, hidden: number, symbols: string[]): Network {
  const states = indices(hidden).map(String);
  return {
    variables: indices(steps).flatMap((step) => [
      { name: `state${step}`, states, ...(step > 0 && { parents: [`state${step - 1}`], shared: "transition" }) },
      { name: `symbol${step}`, states: symbols, parents: [`state${step}`], shared: "emission" },
    ]),
  };
}

export function chainOf(frame: Frame, hidden: number, skipped: number): { network: Numbered; states: Int32Array } {
  const columns = indices(frame.names.length).filter((i) => i !== skipped && !isId(frame.names[i]));
  const rows = indices(frame.rows).map((row) => columns.map((column) => cellAt(frame, row, column)));
  const sequences = columns.length === 1 && skipped < 0 ? [rows.flat()] : rows;
  const symbols = levelsOf(sequences.flat().filter((cell) => !isMissing(cell)));
  const [steps, numbers] = [sequences[0].length, new Map(symbols.map((symbol, i) => [symbol, i]))];
  if (steps < 2 || symbols.length === 0 || symbols.length > MAX_SYMBOLS)
    throw fileError(
      frame.source,
      `sequences need two steps or more, and 1 to ${MAX_SYMBOLS} different symbols. These have ${steps} and ${symbols.length}.`,
      "INVALID_DATA",
    );
  const states = Int32Array.from(sequences.flat().flatMap((cell) => [FREE, numbers.get(String(cell)) ?? FREE]));
  return { network: numbered(chain(steps, hidden, symbols), frame.source, true), states };
}

/** The model, and a network of its first two steps. `best` is `observed`, completed. */
export function modelOf(fitted: Numbered, observed: Int32Array, best: Int32Array): [HiddenMarkovModel, Numbered] {
  const { length } = fitted.names;
  const rows = (table: number): number[][] =>
    rowsOf({ kind: "matrix", columns: fitted.states[table].length, values: tableOf(fitted, table) });
  const paths = indices(best.length / length).map((row) => {
    const end = observed.subarray(row * length, (row + 1) * length).findLastIndex((state) => state !== FREE);
    return best.subarray(row * length, row * length + end + 1).filter((_, i) => i % 2 === 0);
  });
  const start = { ...fitted, names: fitted.names.slice(0, 4), scopes: fitted.scopes.slice(0, 4) };
  return [
    { symbols: fitted.states[1], initial: rows(0)[0], transition: rows(2), emission: rows(1), paths },
    numbered(plain(start), fitted.source),
  ];
}
