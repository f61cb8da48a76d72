/** The flags that split an analysis's work: `--shard` and `--slurm`. */
import { join } from "node:path";
import type { Command } from "commander";
import { readResult } from "../analyses/results.ts";
import { runShard } from "../analyses/shards.ts";
import { submitSlurm } from "../analyses/slurm.ts";
import { VoxstatError } from "../errors.ts";
import type { Options } from "../generated/analyses.ts";
import { printable } from "../report/plain-text.ts";
import { announce, type OutputFlags } from "./output.ts";
import { withProgress } from "./progress.ts";

export interface ClusterFlags {
  shard?: string;
  slurm?: string;
  slurmPartition?: string;
  slurmTime?: string;
  slurmMemory?: string;
  sbatch?: string[];
  dryRun?: boolean;
  wait?: boolean;
}

type Call = OutputFlags & { name: keyof Options; options: Options[keyof Options]; out: string; resume?: boolean };

export function addClusterFlags(command: Command): void {
  command
    .optionsGroup("On a cluster:")
    .option("--shard <i/n>", "Do only this part, counting from 1. `voxstat merge` finishes the result.")
    .option("--slurm <n>", "Submit this many shards, and their merge, through sbatch. Each gets --threads cores.")
    .option("--slurm-partition <name>", "For sbatch's --partition.")
    .option("--slurm-time <limit>", "For sbatch's --time.")
    .option("--slurm-memory <size>", "For sbatch's --mem.")
    .option(
      "--sbatch <argument>",
      "Any other argument of sbatch, as in --sbatch=--account=lab. Repeatable.",
      (word, earlier: string[] = []) => [...earlier, word],
    )
    .option("--dry-run", "Check the inputs, print the job script and the sbatch commands, and submit nothing.")
    .option("--wait", "Wait for the merge to end.");
}

/** Moves the cluster's flags out of a command's values. */
export function splitClusterFlags<T extends ClusterFlags>(values: T): [ClusterFlags, Omit<T, keyof ClusterFlags>] {
  const { shard, slurm, slurmPartition, slurmTime, slurmMemory, sbatch, dryRun, wait, ...rest } = values;
  const forSlurm = { slurmPartition, slurmTime, slurmMemory, sbatch, dryRun, wait };
  if (shard !== undefined && slurm !== undefined)
    throw new VoxstatError("INVALID_OPTION", "--slurm makes its own shards: leave out --shard.");
  if (slurm === undefined && Object.values(forSlurm).some((value) => value !== undefined))
    throw new VoxstatError("INVALID_OPTION", "--dry-run, --wait, --sbatch and the --slurm-… flags need --slurm.");
  return [{ shard, slurm, ...forSlurm }, rest];
}

export async function runOneShard(which: string, { name, options, out, resume, force, quiet }: Call): Promise<void> {
  const [, shard, shards] = /^(\d+)\/(\d+)$/.exec(which)?.map(Number) ?? [];
  if (shard === undefined)
    throw new VoxstatError("INVALID_OPTION", `--shard takes a part and their number, such as 2/8, not "${which}".`);
  const file = await withProgress(quiet, (onProgress) =>
    runShard(name, { ...options, onProgress }, { shard, shards, out, resume, force }),
  );
  console.log(printable(`Wrote ${join(out, file)}. When all ${shards} are there, run: voxstat merge ${out}`));
}

export async function submit(flags: ClusterFlags, { name, options, out, resume, force, json }: Call): Promise<void> {
  const { slurm, slurmPartition: partition, slurmTime: time, slurmMemory: memory, sbatch, dryRun, wait } = flags;
  const { script, commands, jobs } = await submitSlurm(name, options, {
    shards: Number(slurm),
    out,
    partition,
    time,
    memory,
    sbatch,
    dryRun,
    wait,
    resume,
    force,
  });
  if (dryRun) {
    process.stdout.write(script);
    console.error(printable(["", "It would be submitted by:", ...commands].join("\n")));
  } else if (wait) await announce(await readResult(out), out, json);
  else
    console.log(
      printable(
        `Submitted ${slurm} shards as job ${jobs[0]}, and their merge as job ${jobs[1]}. The result will be in ${out}.`,
      ),
    );
}
