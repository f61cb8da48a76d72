/** `voxstat merge DIR`. */
import type { Command } from "commander";
import { replaceableFiles, writeResult } from "../analyses/results.ts";
import { mergeShards } from "../analyses/shards.ts";
import { RUN_OPTIONS, type RunOptions } from "../runtime/run-options.ts";
import { flagsFor } from "./flags.ts";
import { addOutputFlags, announce, type OutputFlags } from "./output.ts";
import { withProgress } from "./progress.ts";

export function mergeCommand(program: Command, signal: AbortSignal): void {
  const command = program
    .command("merge")
    .description("Finishes a result from the shards in a folder.")
    .argument("<folder>");
  for (const name of ["threads", "backend", "memory"] as const)
    for (const flag of flagsFor(name, RUN_OPTIONS[name])) command.addOption(flag);
  addOutputFlags(command).action(async (out: string, { force, json, quiet, ...options }: OutputFlags & RunOptions) => {
    await replaceableFiles(out, force);
    const result = await withProgress(quiet, (onProgress) => mergeShards(out, { ...options, signal, onProgress }));
    await writeResult(result, out, { force, signal });
    await announce(result, out, json);
  });
}
