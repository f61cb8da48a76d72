/** Rows of the validation table for a figure of grey matter and one of white matter. */
import type { Image } from "voxstat";
import type { Check } from "../check.ts";
import { dice } from "./heads.ts";

export const brainDice = (ours: { labels: Image }, truth: ArrayLike<number>, mask?: ArrayLike<number>): number[] =>
  [1, 2].map((label) => dice(ours.labels.data, truth, label, mask));

export const listOf = (values: number[], digits = 3): string => values.map((own) => own.toFixed(digits)).join(", ");

export const meanOf = (rows: number[][]): number[] =>
  rows[0].map((_, i) => rows.reduce((sum, row) => sum + row[i], 0) / rows.length);

export function noLowerThan(what: string, ours: number[], floors: number[], published = "", digits = 3): Check {
  const passed = ours.every((own, i) => own >= floors[i]);
  return { what, published, ours: listOf(ours, digits), tolerance: `at least ${listOf(floors, digits)}`, passed };
}

export function near(what: string, ours: number[], others: number[], tolerance: number): Check {
  const passed = ours.every((own, i) => Math.abs(own - others[i]) <= tolerance);
  return { what, published: "", ours: listOf(ours), tolerance: `${listOf(others)} ± ${tolerance}`, passed };
}
