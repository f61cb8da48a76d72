import { seeded } from "../../examples/random.ts";
import { statesAt } from "../../ts/data/network.ts";
import { range, sum } from "./algebra.ts";

/** With zeros, ties and parts that are not connected. `links` is the most other variables in a table. */
export function randomNetwork(seed, size, { directed = true, zeros = 0.1, links = 3 } = {}) {
  const { uniform } = seeded(seed);
  const below = (count) => Math.floor(count * uniform());
  const variables = range(size).map((i) => ({
    name: `v${i}`,
    states: range(size > 10 ? 2 : 1 + below(3) + below(2)).map((own) => `s${own}`),
  }));
  const others = (i) => [...new Set(range(i && below(links + 1)).map(() => variables[below(i)]))];
  const entries = (scope) => scope.reduce((count, { states }) => count * states.length, 1);
  const row = (length) => range(length).map((at) => (at > 0 && uniform() < zeros ? 0 : 1 + below(3)));
  const names = (scope) => scope.map(({ name }) => name);
  if (!directed) {
    const scopes = variables.map((own, i) => [own, ...others(i)]).filter(() => uniform() < 0.9);
    return { variables, factors: scopes.map((scope) => ({ variables: names(scope), values: row(entries(scope)) })) };
  }
  const all = variables.map((own, i) => {
    const parents = others(i);
    const table = range(entries(parents)).flatMap(() =>
      row(own.states.length).map((weight, _, weights) => weight / sum(weights)),
    );
    return { ...own, parents: names(parents), table };
  });
  return { variables: all.reverse() };
}

/** The product of all tables at one configuration. */
export function weightOf({ variables, factors }, states) {
  const tables =
    factors ??
    variables.map(({ name, parents = [], table }) => ({ variables: [...parents, name], values: table.flat() }));
  const step = (index, name) => {
    const own = variables.find((one) => one.name === name).states;
    return index * own.length + own.indexOf(states[name]);
  };
  return tables.reduce((product, own) => product * own.values[own.variables.reduce(step, 0)], 1);
}

/** Every configuration, with its weight under the evidence. */
export function enumerate(network, evidence = {}, likelihoods = {}) {
  const { variables } = network;
  const all = variables.map(({ states }) => states);
  return range(all.reduce((count, { length }) => count * length, 1)).map((entry) => {
    const states = Object.fromEntries(statesAt(all, entry).map((state, i) => [variables[i].name, state]));
    const agrees = Object.entries(evidence).every(([name, state]) => states[name] === state);
    const soft = Object.entries(likelihoods).reduce((product, [name, weights]) => product * weights[states[name]], 1);
    return { states, weight: agrees ? soft * weightOf(network, states) : 0 };
  });
}

export const shareOf = (all, wanted) =>
  sum(
    all
      .filter(({ states }) => Object.entries(wanted).every(([name, state]) => states[name] === state))
      .map(({ weight }) => weight),
  ) / sum(all.map(({ weight }) => weight));

export const flat = (marginals) => Object.values(marginals).flatMap(Object.values);
