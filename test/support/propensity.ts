// Studies with categorical confounders, and their allowed assignments by brute force.
import { range } from "./algebra.ts";

/** Each cell is its covariates, its size and how many of it are labelled 1. */
export const studyOf = (names, cells) =>
  cells.flatMap(([levels, size, labelled]) =>
    range(size).map((i) => ({
      y: Number(i < labelled),
      ...Object.fromEntries(names.map((name, j) => [name, levels[j]])),
    })),
  );

/** Table 1 of Hedlin et al. (2009). */
export const PAPER = studyOf(
  ["sex", "apoe"],
  [
    [["F", "no"], 63, 32],
    [["F", "e4"], 23, 16],
    [["M", "no"], 52, 21],
    [["M", "e4"], 23, 16],
  ],
);

/** A function from labels to their sufficient statistics, as text. */
export function statisticsOf(rows, formula, scores = []) {
  const terms = [[], ...formula.split("+").map((term) => term.match(/[a-z]+/g) ?? [])];
  const columns = terms.flatMap((term) => {
    const level = (row) => term.map((name) => (scores.includes(name) ? "" : row[name])).join();
    const score = (row) => term.reduce((product, name) => product * (scores.includes(name) ? row[name] : 1), 1);
    return [...new Set(rows.map(level))].map((own) => rows.map((row) => (level(row) === own ? score(row) : 0)));
  });
  return (labels) => columns.map((column) => column.reduce((sum, x, i) => sum + x * labels[i], 0)).join();
}

/** Of all 2ⁿ label vectors, those with the observed statistics. The observed one is first. */
export function allowed(rows, formula, scores?) {
  const [statistics, observed] = [statisticsOf(rows, formula, scores), rows.map(({ y }) => y)];
  const [target, ones] = [statistics(observed), observed.filter(Boolean).length];
  const others = range(2 ** rows.length)
    .filter((bits) => bits.toString(2).replaceAll("0", "").length === ones)
    .map((bits) => rows.map((_, i) => (bits >> i) & 1))
    .filter((labels) => statistics(labels) === target && labels.join() !== observed.join());
  return [observed, ...others];
}
