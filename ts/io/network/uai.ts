/** The formats of the UAI competitions. Variables and states are named by their numbers, from 0. */
import { product } from "../../data/arrays.ts";
import { MAX_ENTRIES, type Network, type Numbered, type Places, tableOf } from "../../data/network.ts";
import { fileError } from "../../errors.ts";
import { Tokens } from "./tokens.ts";

const TOKEN = /(#.*)|[^\s#]+/g;

/** pyAgrum names the variable in a comment on each scope, and runs the first parent fastest, against the format. */
export const looksLikePyAgrum = (text: string): boolean =>
  /^\s*BAYES/i.test(text) && /^([3-9]|\d\d)( +\d+){3,} *#/m.test(text.slice(0, 1e6));

export function readUai(text: string, source: string): [Network, Places] {
  const tokens = new Tokens(text, TOKEN, source);
  const isDirected = tokens.take("MARKOV or BAYES").toUpperCase() === "BAYES";
  const list = <T>(length: number, item: (i: number) => T): T[] => {
    const all: T[] = [];
    while (all.length < length) all.push(item(all.length));
    return all;
  };
  const sizes = list(tokens.count("the number of variables", 1, MAX_ENTRIES), () =>
    tokens.count("a number of states", 1, 1e6),
  );
  if (sizes.reduce((a, b) => a + b) > MAX_ENTRIES / 10)
    throw fileError(source, "its variables have over 10⁷ states.", "LIMIT_EXCEEDED");
  const scopes = list(tokens.count("the number of tables", 0, MAX_ENTRIES), () =>
    list(tokens.count("the size of a scope", Number(isDirected), sizes.length), () =>
      tokens.count(`a variable below ${sizes.length}`, 0, sizes.length - 1),
    ),
  );
  const factors = scopes.map((scope) => {
    const [at, size] = [tokens.at, product(scope.map((own) => sizes[own]))];
    return {
      at,
      variables: scope.map(String),
      values: list(tokens.count(`the table's length, ${size},`, size, size), () => tokens.number()),
    };
  });
  if (tokens.next !== undefined) throw tokens.unexpected("the end of the file");
  const variables = sizes.map((size, i) => ({ name: String(i), states: list(size, String) }));
  if (!isDirected) return [{ variables, factors }, (table) => tokens.place(factors[table].at)];

  const own = new Map(factors.map((factor) => [factor.variables.at(-1), factor]));
  const second = factors.find((factor) => own.get(factor.variables.at(-1)) !== factor);
  if (second)
    throw tokens.fault(
      `variable ${second.variables.at(-1)} is the last of two scopes, and so has two tables.`,
      second.at,
    );
  const withTables = variables.map((one) => ({
    ...one,
    parents: own.get(one.name)?.variables.slice(0, -1),
    table: own.get(one.name)?.values,
  }));
  return [{ variables: withTables }, (table) => tokens.place(own.get(String(table))?.at ?? 0)];
}

export function encodeUai(network: Numbered): string {
  const { states, scopes, order } = network;
  const tables = scopes.map((_, i) => `\n${tableOf(network, i).length}\n${tableOf(network, i).join(" ")}`);
  const head = [order ? "BAYES" : "MARKOV", states.length, states.map(({ length }) => length).join(" "), scopes.length];
  return `${[...head, ...scopes.map((scope) => [scope.length, ...scope].join(" ")), ...tables].join("\n")}\n`;
}

/** Pairs of a variable's number and its state's. Older files start with the number of cases, 1. */
export function readUaiEvidence(text: string, source: string): [number, number][] {
  const all = (text.match(/\S+/g) ?? []).map(Number);
  const numbers = all.length % 2 === 0 && all[0] === 1 ? all.slice(1) : all;
  if (numbers.length !== 2 * numbers[0] + 1)
    throw fileError(source, "UAI evidence is a count, and then as many pairs of a variable and its state.");
  return Array.from({ length: numbers[0] }, (_, i) => [numbers[2 * i + 1], numbers[2 * i + 2]]);
}
