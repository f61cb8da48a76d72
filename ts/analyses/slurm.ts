/** Submits an analysis to Slurm: an array job of shards, and a merge that waits for them. */
import { host } from "#host";
import { fileError, VoxstatError } from "../errors.ts";
import type { Options } from "../generated/analyses.ts";
import { checkedCall, withJob } from "../runtime/job.ts";
import { kebab, quoted } from "../runtime/names.ts";
import { analysisNamed, replaceableFiles } from "./results.ts";
import { checkCompany, isShardName, MAX_SHARDS } from "./shards.ts";

export interface SlurmOptions {
  /** The number of array tasks. */
  shards: number;
  /** The result's folder. Every node must reach it, the inputs and voxstat by the same paths. */
  out: string;
  /** For sbatch's `--partition`, `--time` and `--mem`. */
  partition?: string;
  time?: string;
  memory?: string;
  /** Further arguments of sbatch, such as `--account=lab`. */
  sbatch?: string[];
  /** Check the inputs and make the script and commands, but submit and write nothing. */
  dryRun?: boolean;
  /** Resolve only when the merge has ended. */
  wait?: boolean;
  /** Keep the shards and progress that are in the folder. */
  resume?: boolean;
  /** Replace the result and shards that are in the folder. */
  force?: boolean;
}

export interface Submission {
  script: string;
  /** The two calls of sbatch, for a shell. In a dry run `ARRAY_ID` stands for the first job's ID. */
  commands: string[];
  /** Slurm's IDs of the array job and of the merge. None in a dry run. */
  jobs: string[];
}

const SCRIPT_FILE = "voxstat-job.sh";

function flagsOf(options: Record<string, unknown>): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    if (typeof value === "boolean") return [`--${value ? "" : "no-"}${kebab(name)}`];
    return [value ?? []].flat().map((item: unknown) => {
      if (typeof item === "string" || typeof item === "number") return `--${kebab(name)}=${item}`;
      throw new VoxstatError("INVALID_OPTION", `For Slurm, give \`${name}\` as a file, which the nodes can read.`);
    });
  });
}

function scriptFor(
  name: string,
  { threads, memory, backend, ...options }: Record<string, unknown>,
  { shards, out }: SlurmOptions,
): string {
  const command = (...words: string[]): string => [...host.command(), ...words].map(quoted).join(" ");
  const folder = `--out=${host.absolute(out)}`;
  const running = flagsOf({ memory, backend });
  // biome-ignore lint/suspicious/noTemplateCurlyInString: The shell expands this.
  const cores = '--threads="${SLURM_CPUS_PER_TASK:-1}"';
  return [
    "#!/bin/sh",
    "# Runs one shard as a task of an array job or, with the argument `merge`, finishes the result.",
    "set -eu",
    `cd ${quoted(host.absolute("."))}`,
    'if [ "$#" -gt 0 ]; then',
    `  exec ${command("merge", host.absolute(out), "--force", ...running)} ${cores}`,
    "fi",
    `exec ${command(kebab(name), ...flagsOf(options), ...running, folder, "--resume")} ${cores} --shard="$SLURM_ARRAY_TASK_ID/${shards}"`,
    "",
  ].join("\n");
}

/** Checks the options and inputs by planning the analysis here, then submits it. Needs Node and `sbatch`. */
export async function submitSlurm<Name extends keyof Options>(
  name: Name,
  options: Options[Name],
  slurm: SlurmOptions,
): Promise<Submission> {
  const [analysis, { shards, out, force, resume }] = [analysisNamed(name), slurm];
  if (!Number.isInteger(shards) || shards < 1 || shards > MAX_SHARDS)
    throw new VoxstatError(
      "INVALID_OPTION",
      `The number of shards must be a whole number from 1 to ${MAX_SHARDS}, not ${shards}.`,
    );
  const { signal, onProgress, ...stated } = options;
  checkedCall(analysis, options);
  const script = scriptFor(name, stated, slurm);
  const folder = host.folder(out);
  await replaceableFiles(out, force);
  const earlier = (await folder.list()).filter((file) => isShardName(file) || /^progress-.*\.voxstat$/.test(file));
  if (earlier.length > 0 && !force && !resume)
    throw fileError(
      out,
      `it already holds ${earlier[0]}. Set \`resume\` to keep that work, or \`force\` to replace it.`,
      "OUTPUT_EXISTS",
    );

  await withJob(analysis, { ...options, threads: 1 }, async (job) => resume && checkCompany(job, folder, shards));
  if (!slurm.dryRun)
    await folder.commit([{ name: SCRIPT_FILE, bytes: new TextEncoder().encode(script) }], resume ? [] : earlier);
  const resources = { partition: slurm.partition, time: slurm.time, mem: slurm.memory, cpusPerTask: options.threads };
  const shared = [
    "--parsable",
    `--chdir=${host.absolute(out)}`,
    "--job-name=voxstat",
    ...flagsOf(resources),
    ...(slurm.sbatch ?? []),
  ];
  const commands: string[] = [];
  async function submit(own: string[], ...args: string[]): Promise<string> {
    const words = [...shared, ...own, host.absolute(`${out}/${SCRIPT_FILE}`), ...args];
    commands.push(["sbatch", ...words].map(quoted).join(" "));
    return slurm.dryRun ? "ARRAY_ID" : (await host.sbatch(words, signal)).trim().split(";")[0];
  }
  const array = await submit([`--array=1-${shards}`, "--output=slurm-shard-%a.log"]);
  // After any end, so that a failed shard is named in the merge's log and no job is left pending for ever.
  const merge = await submit(
    [`--dependency=afterany:${array}`, "--output=slurm-merge.log", ...(slurm.wait ? ["--wait"] : [])],
    "merge",
  );
  return { script, commands, jobs: slurm.dryRun ? [] : [array, merge] };
}
