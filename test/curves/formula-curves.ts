// The curves of test/oracles/curves.py, and NumPy's and statsmodels' results for them.
import { readFileSync } from "node:fs";
import { range } from "../support/algebra.ts";

export const grid = [0, 1, 2.5, 3, 5, 8];
export const data = range(14).map((i) =>
  grid.map((s) => Math.sin(1.7 * i * i + s * (0.3 + 0.1 * i)) + Math.cos(2.3 * i)),
);
export const design = range(14).map((i) => [1, Math.cos(2.3 * i), i]);
export const oracle = JSON.parse(readFileSync(new URL("../fixtures/curves.json", import.meta.url), "utf8"));
