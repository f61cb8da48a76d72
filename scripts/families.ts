/** Picks the families that `bench` or `validate` was asked for: the files of a folder, or all of them. */
import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

export async function chosenFamilies<Module>(folder: string): Promise<{ name: string; module: Module }[]> {
  const known = readdirSync(folder).map((file) => file.replace(/\.ts$/, ""));
  const asked = process.argv.length > 2 ? process.argv.slice(2) : known;
  const unknown = asked.find((name) => !known.includes(name));
  if (unknown) {
    console.error(`There is no family "${unknown}". Choose from: ${known.join(", ")}.`);
    process.exit(2);
  }
  return Promise.all(
    asked.map(async (name) => ({ name, module: await import(pathToFileURL(resolve(folder, `${name}.ts`)).href) })),
  );
}
