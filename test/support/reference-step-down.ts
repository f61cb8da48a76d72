// Step-down tests from their definitions, on a stored matrix with a row per draw and the data's own first.
import { seeded } from "../../examples/random.ts";
import { range, sum, transpose } from "./algebra.ts";

export const reaches = (value, observed) => value >= observed - 1e-9;
export const share = (rows, holds) => rows.filter(holds).length / rows.length;
export const subsets = (items) => range(2 ** items.length).map((bits) => items.filter((_, i) => (bits >> i) & 1));
export const strongestFirst = (observed) => range(observed.length).sort((a, b) => observed[b] - observed[a]);

/** Rows of correlated values, shifted by group in every other variable. */
export function sample(seed, labels, variables, shift = 1.5) {
  const { normal } = seeded(seed);
  return labels.map((label) => {
    const shared = normal();
    return range(variables).map((v) => shared + normal() * (1 + (v % 3)) + (v % 2) * shift * label);
  });
}

/** Every distinct order of the labels within blocks, their own first. */
export function relabellings(labels, blocks = labels.map(() => 0), at = 0) {
  if (at === labels.length) return [labels];
  const firstOfItsKind = (i) => range(i).every((j) => j < at || blocks[j] !== blocks[at] || labels[j] !== labels[i]);
  return range(labels.length)
    .filter((i) => i >= at && blocks[i] === blocks[at] && firstOfItsKind(i))
    .flatMap((i) => relabellings(labels.with(at, labels[i]).with(i, labels[at]), blocks, at + 1));
}

export const flips = (subjects) =>
  range(2 ** subjects).map((bits) => range(subjects).map((i) => 1 - 2 * ((bits >> i) & 1)));

const mean = (values) => sum(values) / values.length;
const squares = (values) => sum(values.map((value) => (value - mean(values)) ** 2));
const split = (y, labels) =>
  [...new Set(labels)].sort().map((own) => y.filter((value, i) => labels[i] === own && !Number.isNaN(value)));
const ranks = (y) =>
  y.map((own) => y.filter((value) => value < own).length + (y.filter((value) => value === own).length + 1) / 2);

export const STATISTICS = {
  t(y, labels) {
    const [a, b] = split(y, labels);
    return (
      (mean(b) - mean(a)) /
      Math.sqrt(((squares(a) + squares(b)) / (a.length + b.length - 2)) * (1 / a.length + 1 / b.length))
    );
  },
  welch(y, labels) {
    const [a, b] = split(y, labels);
    return (mean(b) - mean(a)) / Math.sqrt(sum([a, b].map((own) => squares(own) / own.length / (own.length - 1))));
  },
  F(y, labels) {
    const groups = split(y, labels);
    const within = sum(groups.map(squares));
    return (
      ((squares(groups.flat()) - within) / within) * ((groups.flat().length - groups.length) / (groups.length - 1))
    );
  },
  wilcoxon(y, labels) {
    const [a, b] = split(ranks(y), labels);
    return (mean(b) - mean(a)) / Math.sqrt((squares(ranks(y)) / (y.length - 1)) * (1 / a.length + 1 / b.length));
  },
  kruskalWallis: (y, labels) => (y.length - 1) * (1 - sum(split(ranks(y), labels).map(squares)) / squares(ranks(y))),
  mean(y, signs) {
    const flipped = y.map((value, i) => value * signs[i]);
    return mean(flipped) / Math.sqrt(squares(flipped) / y.length / (y.length - 1));
  },
};

export function cellsOf(data, draws, statistic, tail = "both") {
  const [columns, orient] = [transpose(data), { upper: (t) => t, lower: (t) => -t, both: Math.abs }[tail]];
  return draws.map((draw) => columns.map((y) => orient(statistic(y, draw))));
}

/** Each cell as −ln of its own permutation p. */
export function ranked(cells) {
  const columns = transpose(cells);
  return cells.map((row) => row.map((own, v) => -Math.log(share(columns[v], (value) => reaches(value, own)))));
}

export function monotone(observed, pOfRank) {
  const [order, p] = [strongestFirst(observed), []];
  let largest = 0;
  for (const [rank, v] of order.entries()) p[v] = largest = Math.min(1, Math.max(largest, pOfRank(rank, order)));
  return p;
}

export function westfallYoung(cells) {
  const [observed] = cells;
  const reaching = (set, v) => share(cells, (row) => set.some((i) => reaches(row[i], observed[v])));
  return {
    pRaw: observed.map((_, v) => reaching([v], v)),
    pSingleStep: observed.map((_, v) => reaching(range(observed.length), v)),
    pStepDown: monotone(observed, (rank, order) => reaching(order.slice(rank), order[rank])),
  };
}

/** Tests every subset by `combine` of its values. */
export function closedTesting(cells, combine) {
  const sets = subsets(range(cells[0].length)).slice(1);
  const p = sets.map((set) => {
    const values = cells.map((row) => combine(set.map((v) => row[v])));
    return share(values, (value) => reaches(value, values[0]));
  });
  return cells[0].map((_, v) => Math.max(...p.filter((_, i) => sets[i].includes(v))));
}

/** `allowed(r)` is the number of false discoveries at rank r, from 1. Automatic rejections have a p of 0. */
export function korn(cells, allowed, isAutomatic, fullRanks = Infinity) {
  return monotone(cells[0], (rank, order) => {
    const [u, leading] = [allowed(rank + 1), Math.min(rank, fullRanks - 1)];
    if (isAutomatic(rank + 1)) return 0;
    const kept = subsets(order.slice(0, leading)).filter(({ length }) => length === Math.min(u, leading));
    const exceeds = (set) => (row) => set.filter((v) => reaches(row[v], cells[0][order[rank]])).length > u;
    return Math.max(...kept.map((set) => share(cells, exceeds([...set, ...order.slice(leading)]))));
  });
}

export function discreteBonferroni(cells) {
  const reaching = (i, v) => share(cells, (row) => reaches(row[i], cells[0][v]));
  return monotone(cells[0], (rank, order) => sum(order.slice(rank).map((i) => reaching(i, order[rank]))));
}
