/** The generated tables of the docs. */
import { readFileSync } from "node:fs";
import { kebab } from "../ts/runtime/names.ts";
import type { AnalysisSchemas, Schema } from "./schemas.ts";
import { SetupError } from "./setup/shell.ts";

export function markdownTable(columns: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(columns), `|${"---|".repeat(columns.length)}`, ...rows.map(line)].join("\n");
}

/** A page's text, with `content` between `<!-- name -->` and `<!-- /name -->`. */
export function withSection(path: string, name: string, content: string): string {
  const [text, open, close] = [readFileSync(path, "utf8"), `<!-- ${name} -->`, `<!-- /${name} -->`];
  if (!text.includes(open) || !text.includes(close))
    throw new SetupError(`${path} needs the lines ${open} and ${close}.`);
  return `${text.slice(0, text.indexOf(open))}${open}\n${content}\n${text.slice(text.indexOf(close))}`;
}

function typeName(schema: Schema): string {
  const name = schema.tsType ?? schema.$ref?.split("/").at(-1);
  if (name) return name;
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  const parts = schema.anyOf ?? schema.allOf;
  if (parts) return parts.map(typeName).join(" | ");
  if (schema.items) return `${typeName(schema.items).replace(/^.* \| .*$/, "($&)")}[]`;
  return [schema.type].flat().join(" | ").replace("integer", "number");
}

function keysTable({ properties = {}, required = [] }: Schema): string {
  const row = ([key, schema]: [string, Schema]): string[] => [
    `\`${key}${required.includes(key) ? "" : "?"}\``,
    `\`${typeName(schema)}\``,
    schema.description ?? "",
  ];
  return markdownTable(["Key", "Type", "Meaning"], Object.entries(properties).map(row));
}

function optionTables({ properties = {}, required = [] }: Schema): string[] {
  const groups: { heading: unknown; rows: string[][] }[] = [];
  for (const [name, schema] of Object.entries(properties)) {
    if (schema["x-group"] || groups.length === 0) groups.push({ heading: schema["x-group"], rows: [] });
    const stated = schema.default === undefined ? "" : `\`${JSON.stringify(schema.default)}\``;
    groups[groups.length - 1].rows.push([
      schema["x-kind"] === "function" ? `\`${name}\`` : `\`${name}\`, \`--${kebab(name)}\``,
      `\`${typeName(schema)}\``,
      required.includes(name) ? "required" : stated,
      schema.description ?? "",
    ]);
  }
  const columns = ["Option and flag", "Type", "Default", "Meaning"];
  return groups.map(({ heading, rows }) => `${heading ? `#### ${heading}\n` : ""}${markdownTable(columns, rows)}`);
}

export function referenceTables({ options, result }: AnalysisSchemas): string {
  const parts = Object.entries(result.definitions ?? {}).filter(
    ([name, { properties }]) => properties && name !== "Warning",
  );
  return [
    "### Options",
    ...optionTables(options),
    `### Result\n${keysTable(result)}`,
    ...parts.map(
      ([name, schema]) => `#### ${name}\n${schema.description ? `${schema.description}\n\n` : ""}${keysTable(schema)}`,
    ),
  ].join("\n\n");
}
