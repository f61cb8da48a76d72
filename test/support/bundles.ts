// The example's tracts as rows that a test may change.
import { bundleProfiles } from "../../examples/bundles.ts";

const [header, ...lines] = bundleProfiles()
  .trim()
  .split("\n")
  .map((line) => line.split(","));

export const bundles = lines.map((cells) =>
  Object.fromEntries(cells.map((cell, k) => [header[k], Number.isNaN(Number(cell)) ? cell : Number(cell)])),
);
export const nodesOf = (tract) => header.filter((name) => name.startsWith(tract));
export const TRACTS = ["af_left", "af_right", "cst_left", "cst_right"];

/** With `change(value, column, row)` in place of each node. */
export const changed = (change, rows = bundles) =>
  rows.map((row, i) => ({
    ...row,
    ...Object.fromEntries(TRACTS.flatMap(nodesOf).map((name) => [name, change(row[name], name, i)])),
  }));

/** Subject by subject. */
export const factorsOf = ({ factors: { columns, rows } }) =>
  rows.flatMap((row) => columns.slice(2).map((name) => row[name]));
