/** Runs an analysis in parts, on any machines that share a folder, and merges them. */
import { host } from "#host";
import { fileError, VoxstatError } from "../errors.ts";
import type { Options, Results } from "../generated/analyses.ts";
import type { Folder, Source } from "../host/host.ts";
import { hashedChunks } from "../io/source.ts";
import { type Job, withJob } from "../runtime/job.ts";
import { rowsFile } from "../runtime/rows.ts";
import type { RunOptions } from "../runtime/run-options.ts";
import { decodeSaved, type Saved, type Shard } from "../runtime/saved/file.ts";
import { difference, type Origin } from "../runtime/saved/origin.ts";
import { checkOwner, fileName, ProgressFile } from "../runtime/saved/progress.ts";
import { analysisNamed } from "./results.ts";

export interface ShardOptions {
  /** Which shard, counting from 1. */
  shard: number;
  /** Of how many. */
  shards: number;
  /** The folder that gathers them. */
  out: string;
  /** Carry on from saved progress, and do nothing if the shard is there already. */
  resume?: boolean;
  /** Replace the shard if it is there already. */
  force?: boolean;
}

type Found = Saved & { shard: Shard; name: string };

export const MAX_SHARDS = 100_000;

export const isShardName = (name: string): boolean => /^shard-.*\.voxstat$/.test(name);

/** Does one part of an analysis and writes it into a folder. Resolves to the name of its file. */
export async function runShard<Name extends keyof Options>(
  name: Name,
  options: Options[Name],
  { shard: index, shards: count, out, resume, force }: ShardOptions,
): Promise<string> {
  if (![index, count].every(Number.isInteger) || index < 1 || index > count || count > MAX_SHARDS) {
    const rule = `count from 1 to their number, which is at most ${MAX_SHARDS}`;
    throw new VoxstatError("INVALID_OPTION", `There is no shard ${index} of ${count}. Shards ${rule}.`);
  }
  const [folder, shard] = [host.folder(out), { index, count }];
  const [file, progress] = [fileName("shard", shard), new ProgressFile(folder, shard)];
  const existing = !force && (await folder.list()).includes(file) ? await folder.open(file) : undefined;
  if (existing && !resume)
    throw fileError(existing.name, "this shard is done. Set `force` to replace it.", "OUTPUT_EXISTS");
  await progress.open({ resume, force });
  await withJob(analysisNamed(name), options, async (job) => {
    if (existing) return checkOwner(job, await decodeSaved(existing), existing.name, "Set `force` to replace it.");
    if (!force) await checkCompany(job, folder, count);
    const bytes = await progress.work(job);
    await folder.commit([{ name: file, bytes: await bytes() }]);
  });
  await progress.remove();
  return file;
}

/** Fails if a job's shards could not be merged with those in the folder. One of them stands for all. */
export async function checkCompany(job: Job, folder: Folder, count: number): Promise<void> {
  const file = (await folder.list()).find(isShardName);
  const source = file && (await folder.open(file).catch(() => undefined));
  // A damaged shard is named by the merge, and need not stop the others.
  const other = source && (await decodeSaved(source).catch(() => undefined));
  if (!source || !other) return;
  const advice = "Choose another folder, or set `force`.";
  if (other.shard?.count !== count)
    throw fileError(
      source.name,
      `this is one of ${other.shard?.count} shards, not of ${count}. ${advice}`,
      "INVALID_SHARDS",
    );
  await checkOwner(job, other, source.name, advice);
}

/**
 * Finishes an analysis from the shards in a folder, with the same bits as a single run. It reads the inputs again.
 * `options` says how to run, and gives again any inputs that were not files or that have moved.
 */
export async function mergeShards<Name extends keyof Options = keyof Options>(
  path: string,
  options: Partial<Options[Name]> = {},
): Promise<Results[Name]> {
  const shards = await completeSet(host.folder(path), path);
  const [{ origin, name }] = shards;
  const result = await withJob(analysisNamed(origin.analysis), await optionsOf(origin, options), async (job) => {
    await checkOwner(job, shards[0], name, "Restore the inputs, or run the shards again.");
    for (const { work } of shards) await job.crew.absorb(work);
    await job.rows?.adopt(await rowsOf(shards, host.folder(path)));
    return job.finish();
  }).catch(async (error) => {
    if (!["CANCELLED", "INVALID_SHARDS"].includes(error?.code)) await assertUnchanged(origin);
    throw error;
  });
  return result as Results[Name];
}

async function rowsOf(shards: Found[], folder: Folder): Promise<Source[]> {
  const parts: Source[] = [];
  for (const { shard, work } of shards.toSorted((a, b) => a.shard.index - b.shard.index))
    parts.push(await rowsFile(folder, fileName("rows", shard), (size) => size === work.written));
  return parts;
}

/** An input that has changed may fail to load, for a reason that would mislead. */
async function assertUnchanged({ inputs }: Origin): Promise<void> {
  for (const { path, sha256 } of inputs) {
    const source = await host.openPath(path).catch(() => undefined);
    if (source && (await host.sha256(hashedChunks(source))) !== sha256)
      throw fileError(
        path,
        "this has changed since the shards were made. Restore it, or run them again.",
        "INVALID_SHARDS",
      );
  }
}

async function completeSet(folder: Folder, path: string): Promise<Found[]> {
  const refuse = (name: string, cause: string): VoxstatError => fileError(name, cause, "INVALID_SHARDS");
  const shards: Found[] = [];
  for (const file of (await folder.list()).filter(isShardName).sort()) {
    const source = await folder.open(file);
    const { shard, work, ...saved } = await decodeSaved(source);
    if (!shard) throw refuse(source.name, "this is a run's saved progress, not a shard.");
    // Shards of one job have the same earlier rounds, so one copy is kept.
    shards.push({
      ...saved,
      shard,
      name: source.name,
      work: { ...work, earlier: shards[0]?.work.earlier ?? work.earlier },
    });
  }
  if (shards.length === 0) throw fileError(path, "there are no shards here.", "FILE_NOT_FOUND");

  const differs = (own: Found, other: Found): string | undefined =>
    other.shard.count === own.shard.count
      ? difference(own.origin, other.origin, analysisNamed(own.origin.analysis).schema)
      : `it is one of ${other.shard.count} shards, not of ${own.shard.count}`;
  const agreeing = (own: Found): number => shards.filter((other) => !differs(own, other)).length;
  const usual = shards.slice(0, 20).reduce((best, own) => (agreeing(own) > agreeing(best) ? own : best));
  const byIndex = new Map<number, Found>();
  for (const own of shards) {
    const [cause, twin] = [differs(usual, own), byIndex.get(own.shard.index)];
    if (cause) throw refuse(own.name, `this belongs to another job than ${usual.name}: ${cause}. Remove one of them.`);
    if (twin)
      throw refuse(own.name, `this repeats shard ${own.shard.index}, which ${twin.name} holds. Remove one of them.`);
    byIndex.set(own.shard.index, own);
  }
  const { count } = usual.shard;
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter((index) => !byIndex.has(index));
  if (missing.length === 0) return shards;
  const named = missing.slice(0, 10).map((index) => `${index}/${count} (${fileName("shard", { index, count })})`);
  throw refuse(
    path,
    `missing: shard ${named.join(", ")}${missing.length > 10 ? ` and ${missing.length - 10} more` : ""}. Run the missing ones, then merge again.`,
  );
}

/** The shards' options. A relative path is taken from where they ran, unless nothing is there any more. */
async function optionsOf({ settings, given, inputs, backend }: Origin, overrides: object): Promise<RunOptions> {
  async function located(value: unknown): Promise<unknown> {
    if (Array.isArray(value))
      return value.some((item) => typeof item === "number") ? value : Promise.all(value.map(located));
    const input = inputs.find(({ name }) => name === value);
    if (!input || host.absolute(input.name) === input.path) return value;
    return host.openPath(input.path).then(
      () => input.path,
      () => value,
    );
  }
  const options: Record<string, unknown> = { ...settings, backend };
  for (const [name, value] of Object.entries(given)) {
    if (value === null && !(name in overrides))
      throw new VoxstatError(
        "INVALID_OPTION",
        `The shards were given \`${name}\` in memory, so give it to mergeShards too.`,
      );
    options[name] = await located(value);
  }
  return { ...options, ...Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined)) };
}
