/** `npm run validate -- [family…]`: runs a family's simulations and rewrites its table in docs/validation.md. */
import { writeFileSync } from "node:fs";
import { markdownTable, withSection } from "../scripts/docs-tables.ts";
import { chosenFamilies } from "../scripts/families.ts";
import type { Check } from "./check.ts";

const PAGE = "docs/validation.md";

for (const { name, module } of await chosenFamilies<{ validate(): AsyncIterable<Check> }>("validate/families")) {
  const rows: string[][] = [];
  for await (const { what, published, ours, tolerance, passed } of module.validate()) {
    rows.push([what, published, ours, tolerance, passed === undefined ? "" : passed ? "met" : "**missed**"]);
    console.log(rows.at(-1)?.join(" | "));
    if (passed === false) process.exitCode = 1;
  }
  writeFileSync(
    PAGE,
    withSection(PAGE, name, markdownTable(["Check", "Published", "Ours", "Tolerance", "Outcome"], rows)),
  );
}
