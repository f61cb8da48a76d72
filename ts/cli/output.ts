/** What a command says once it has written a result. */
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Command } from "commander";
import { presentationOf } from "../analyses/results.ts";
import { type AnyResult, REPORT_FILE, SUMMARY_FILE } from "../io/result/summary.ts";
import { plainText, printable } from "../report/plain-text.ts";
import { inFlagTerms } from "./flags.ts";

export interface OutputFlags {
  force?: boolean;
  json?: boolean;
  quiet?: boolean;
}

export function addOutputFlags(command: Command): Command {
  return command
    .option("--force", "Replace an earlier result in the folder.")
    .option("--json", "Print summary.json instead of the readable summary.")
    .option("--quiet", "Show no progress.");
}

export async function announce(result: AnyResult, out: string, json = false): Promise<void> {
  for (const { message } of result.warnings) console.error(printable(`warning: ${inFlagTerms(message)}`));
  if (json) process.stdout.write(await readFile(join(out, SUMMARY_FILE)));
  else console.log(`${plainText(await presentationOf(result))}\n\nReport: ${join(out, REPORT_FILE)}`);
}
