/** `voxstat <analysis> --option value --out DIR`. */
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, isAbsolute, join } from "node:path";
import type { Command } from "commander";
import { host } from "#host";
import { presentationOf, replaceableFiles, writeResult } from "../analyses/results.ts";
import { fileError, messageOf, VoxstatError } from "../errors.ts";
import { REPORT_FILE, SUMMARY_FILE } from "../io/result/summary.ts";
import { readText } from "../io/text.ts";
import { plainText, printable } from "../report/plain-text.ts";
import { type Analysis, allOptions, runAnalysis } from "../runtime/analysis.ts";
import { kebab } from "../runtime/names.ts";
import { flagsFor, inFlagTerms } from "./flags.ts";
import { expandPaths } from "./paths.ts";
import { progressLine } from "./progress.ts";

type Values = Record<string, unknown>;

interface CommandValues extends Values {
  out?: string;
  config?: string;
  force?: boolean;
  json?: boolean;
  quiet?: boolean;
}

export function analysisCommand(program: Command, analysis: Analysis, signal: AbortSignal): void {
  const command = program.command(kebab(analysis.name)).description(analysis.schema.description);
  for (const [name, schema] of Object.entries(allOptions(analysis).properties)) {
    if (schema["x-group"]) command.optionsGroup(`${schema["x-group"]}:`);
    for (const flag of flagsFor(name, schema)) command.addOption(flag);
  }
  command
    .option("--out <folder>", "Where to write summary.json, the maps, the tables and report.html.")
    .option("--config <file>", "A JSON file of options, by their SDK names. Its paths are relative to it. Flags win.")
    .option("--force", "Replace an earlier result in the folder.")
    .option("--json", "Print summary.json instead of the readable summary.")
    .option("--quiet", "Show no progress.")
    .action(async (flags: CommandValues) => {
      const configured = flags.config === undefined ? {} : await readConfig(flags.config, analysis);
      await execute(analysis, { ...configured, ...flags }, signal);
    });
}

async function readConfig(path: string, analysis: Analysis): Promise<Values> {
  const text = await readText(await host.openPath(path));
  let values: unknown;
  try {
    values = JSON.parse(text);
  } catch (error) {
    throw fileError(path, `this is not valid JSON (${messageOf(error)}).`);
  }
  if (typeof values !== "object" || values === null || Array.isArray(values))
    throw fileError(path, "it must hold one object of options.");
  const beside = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(beside);
    return typeof value === "string" && !isAbsolute(value) ? join(dirname(path), value) : value;
  };
  const isPath = (name: string, value: unknown): boolean => {
    const kind = analysis.schema.properties[name]?.["x-kind"];
    return kind === "column"
      ? typeof value === "string" && existsSync(String(beside(value)))
      : name === "out" || Boolean(kind);
  };
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, isPath(name, value) ? beside(value) : value]),
  );
}

async function execute(
  analysis: Analysis,
  { out, config, force, json, quiet, ...options }: CommandValues,
  signal: AbortSignal,
): Promise<void> {
  if (typeof out !== "string" || !out)
    throw new VoxstatError("INVALID_OPTION", "--out is required: the folder for the result.");
  for (const [name, value] of Object.entries(options)) {
    const words = [value].flat();
    const isPaths =
      analysis.schema.properties[name]?.["x-kind"] === "files" && words.every((word) => typeof word === "string");
    if (isPaths) options[name] = expandPaths(words);
  }
  // A folder that cannot take the result is refused before the work, not after it.
  await replaceableFiles(out, force);
  await host.folder(out).prepare();

  const progress = progressLine();
  const result = await runAnalysis(analysis, {
    ...options,
    signal,
    onProgress: quiet ? undefined : progress.show,
  }).finally(progress.clear);
  await writeResult(result, out, { force, signal });
  for (const { message } of result.warnings) console.error(printable(`warning: ${inFlagTerms(message)}`));
  if (json) process.stdout.write(await readFile(join(out, SUMMARY_FILE)));
  else console.log(`${plainText(await presentationOf(result))}\n\nReport: ${join(out, REPORT_FILE)}`);
}
