/** The Bayesian Interchange Format. */
import { product } from "../../data/arrays.ts";
import {
  MAX_ENTRIES,
  type Network,
  type NetworkVariable,
  type Numbered,
  type Places,
  statesAt,
  tableOf,
} from "../../data/network.ts";
import { suggestion } from "../../errors.ts";
import { Tokens } from "./tokens.ts";

const TOKEN = /(\/\/.*|\/\*[\s\S]*?(?:\*\/|$))|"[^"\n]*"|[{}()[\];|]|[^\s{}()[\];,|]+/g;
const SIGNS = "{}()[];|";

interface Block {
  at: number;
  scope: string[];
  rows: { at: number; labels: string[] | "table" | "default"; values: number[] }[];
}

const nameIn = (tokens: Tokens): string =>
  tokens.take("a name", (token) => !SIGNS.includes(token)).replace(/^"(.*)"$/, "$1");

function namesUntil(tokens: Tokens, end: string): string[] {
  const names: string[] = [];
  while (!tokens.skip(end)) if (!tokens.skip("|")) names.push(nameIn(tokens));
  return names;
}

/** Calls `statement` for all in braces but properties. */
function body(tokens: Tokens, statement: () => void): void {
  tokens.expect("{");
  while (!tokens.skip("}")) {
    if (tokens.skip("property")) while (!tokens.skip(";")) tokens.take('";"');
    else if (!tokens.skip(";")) statement();
  }
}

function variableIn(tokens: Tokens): NetworkVariable {
  const own: NetworkVariable = { name: nameIn(tokens), states: [] };
  body(tokens, () => {
    for (const word of ["type", "discrete", "["]) tokens.expect(word);
    const [at, count] = [tokens.at, tokens.count("the number of states", 1, MAX_ENTRIES)];
    for (const word of "]{") tokens.expect(word);
    own.states = namesUntil(tokens, "}");
    if (own.states.length !== count)
      throw tokens.fault(`"${own.name}" has ${own.states.length} states, not ${count}.`, at);
  });
  return own;
}

function blockIn(tokens: Tokens): Block {
  const { at } = tokens;
  tokens.expect("(");
  const own: Block = { at, scope: namesUntil(tokens, ")"), rows: [] };
  body(tokens, () => {
    const [start, word] = [tokens.at, (["table", "default"] as const).find((one) => tokens.skip(one))];
    if (!word) tokens.expect("(");
    const [labels, values] = [word ?? namesUntil(tokens, ")"), [] as number[]];
    while (!tokens.skip(";")) values.push(tokens.number());
    own.rows.push({ at: start, labels, values });
  });
  return own;
}

/** A whole `table` has the child's states slowest. Some programs write them fastest, which shows in the sums. */
function byRows(values: number[], width: number): number[] {
  const rows = values.length / width;
  const turned = values.map((_, at) => values[(at % width) * rows + Math.floor(at / width)]);
  const sumsToOne = (all: number[]): boolean =>
    all.every((_, at) => at % width > 0 || Math.abs(all.slice(at, at + width).reduce((a, b) => a + b) - 1) < 1e-3);
  return !sumsToOne(turned) && sumsToOne(values) ? values : turned;
}

/** Gives where each row was stated. */
function fill(child: NetworkVariable, parents: NetworkVariable[], block: Block, tokens: Tokens): number[] {
  const [width, count] = [child.states.length, product(parents.map(({ states }) => states.length))];
  if (width * count > MAX_ENTRIES / 10)
    throw tokens.fault(`the table of "${child.name}" would have ${width * count} entries.`, block.at);
  const [table, stated] = [new Float64Array(width * count), Array<number>(count).fill(-1)];
  const set = (row: number, values: number[], at: number): void => {
    if (stated[row] >= 0)
      throw tokens.fault(`this repeats the row of "${child.name}" on ${tokens.place(stated[row])}.`, at);
    table.set(values, row * width);
    stated[row] = at;
  };
  for (const { at, labels, values } of block.rows.toSorted(
    (a, b) => Number(a.labels === "default") - Number(b.labels === "default"),
  )) {
    const needed = labels === "table" ? table.length : width;
    if (values.length !== needed)
      throw tokens.fault(`"${child.name}" needs ${needed} numbers here, and has ${values.length}.`, at);
    if (typeof labels === "string") {
      const all = labels === "table" ? byRows(values, width) : [];
      for (let row = 0; row < count; row++) {
        if (labels === "table") set(row, all.slice(row * width, (row + 1) * width), at);
        else if (stated[row] < 0) set(row, values, at);
      }
      continue;
    }
    if (labels.length !== parents.length)
      throw tokens.fault(
        `"${child.name}" has ${parents.length} parents, but this row names ${labels.length} states.`,
        at,
      );
    const row = parents.reduce((index, { name, states }, i) => {
      const state = states.indexOf(labels[i]);
      if (state < 0) throw tokens.fault(`"${name}" has no state "${labels[i]}".${suggestion(labels[i], states)}`, at);
      return index * states.length + state;
    }, 0);
    set(row, values, at);
  }
  const gap = stated.indexOf(-1);
  if (gap >= 0 && block.rows.length > 0)
    throw tokens.fault(
      `the table of "${child.name}" has no row for (${statesAt(
        parents.map(({ states }) => states),
        gap,
      ).join(", ")}).`,
      block.at,
    );
  if (gap < 0) child.table = table;
  return stated;
}

export function readBif(text: string, source: string): [Network, Places] {
  const [tokens, variables, blocks, declared] = [
    new Tokens(text, TOKEN, source),
    [] as NetworkVariable[],
    [] as Block[],
    [] as number[],
  ];
  while (tokens.next !== undefined) {
    if (tokens.skip("variable")) {
      declared.push(tokens.at);
      variables.push(variableIn(tokens));
    } else if (tokens.skip("probability")) blocks.push(blockIn(tokens));
    else if (tokens.skip("network")) {
      while (tokens.next !== "{") tokens.take('"{"');
      body(tokens, () => tokens.expect("property"));
    } else if (!tokens.skip(";"))
      throw tokens.unexpected("the next block of a BIF file (voxstat also reads XMLBIF, UAI and JSON)");
  }
  const [named, stated] = [
    new Map(variables.map((own) => [own.name, own])),
    new Map<NetworkVariable, [number, number[]]>(),
  ];
  for (const block of blocks) {
    const [child, ...parents] = (block.scope.length > 0 ? block.scope : [""]).map((name) => {
      const own = named.get(name);
      if (!own) throw tokens.fault(`there is no variable "${name}".${suggestion(name, named.keys())}`, block.at);
      return own;
    });
    if (stated.has(child)) throw tokens.fault(`"${child.name}" has a table already.`, block.at);
    child.parents = block.scope.slice(1);
    stated.set(child, [block.at, fill(child, parents, block, tokens)]);
  }
  const places: Places = (table, row = -1) => {
    const [start, rows] = stated.get(variables[table]) ?? [declared[table], []];
    return tokens.place(rows[row] ?? start);
  };
  return [{ variables }, places];
}

export function encodeBif(network: Numbered): string {
  const word = (name: string): string =>
    /^[^\s{}()[\];,|"/][^\s{}()[\];,|"]*$/.test(name) ? name : `"${name.replace(/["\n]/g, "'")}"`;
  const [names, states] = [network.names.map(word), network.states.map((own) => own.map(word))];
  const variables = names.map(
    (name, i) => `variable ${name} {\n  type discrete [ ${states[i].length} ] { ${states[i].join(", ")} };\n}\n`,
  );
  const tables = network.scopes.map((scope, i) => {
    const [parents, table, width] = [scope.slice(0, -1), tableOf(network, i), states[i].length];
    const rows = Array.from({ length: table.length / width }, (_, row) => {
      const labels =
        parents.length > 0
          ? `(${statesAt(
              parents.map((own) => states[own]),
              row,
            ).join(", ")})`
          : "table";
      return `  ${labels} ${table.subarray(row * width, (row + 1) * width).join(", ")};\n`;
    });
    return `probability ( ${names[i]}${parents.length > 0 ? ` | ${parents.map((own) => names[own]).join(", ")}` : ""} ) {\n${rows.join("")}}\n`;
  });
  return `network unknown {\n}\n${variables.join("")}${tables.join("")}`;
}
