/** `npm run bench -- [family…]`: times a family beside its peers and rewrites its tables in docs/performance.md. */
import { writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { withSection } from "../scripts/docs-tables.ts";
import { chosenFamilies } from "../scripts/families.ts";

const PAGE = "docs/performance.md";

for (const { name, module } of await chosenFamilies<{ bench(): AsyncIterable<string> }>("bench/families")) {
  const parts = [
    `Measured on ${availableParallelism()} cores of an ${cpus()[0].model}, Node ${process.versions.node}.`,
  ];
  for await (const part of module.bench()) {
    console.log(`${part}\n`);
    parts.push(part);
  }
  writeFileSync(PAGE, withSection(PAGE, name, parts.join("\n\n")));
}
