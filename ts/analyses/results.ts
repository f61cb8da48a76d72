/** Result folders: `summary.json`, the files that it names, and `report.html`. */
import { host } from "#host";
import { fileError, suggestion, VoxstatError } from "../errors.ts";
import { analyses, type Results } from "../generated/analyses.ts";
import type { OutputFile } from "../host/host.ts";
import { type AnyResult, isPlainName, REPORT_FILE, SUMMARY_FILE } from "../io/result/summary.ts";
import type { FileInput } from "../io/source.ts";
import type { Presentation } from "../report/presentation.ts";
import type { Analysis } from "../runtime/analysis.ts";

export interface WriteOptions {
  /** Replace an earlier result in the folder. No other file is ever touched. */
  force?: boolean;
  signal?: AbortSignal;
}

export function analysisNamed(wanted: string): Analysis {
  const analysis = analyses.find(({ name }) => name === wanted);
  if (analysis) return analysis;
  const names = analyses.map(({ name }) => name);
  throw new VoxstatError(
    "INVALID_OPTION",
    `There is no analysis named "${wanted}".${suggestion(String(wanted), names)}`,
  );
}

function analysisOf(result: AnyResult): Analysis {
  if (!result?.about) throw new VoxstatError("INVALID_OPTION", "This is not the result of a voxstat analysis.");
  return analysisNamed(result.about.analysis);
}

export const presentationOf = (result: AnyResult): Promise<Presentation> => analysisOf(result).present(result);

/** The files of an earlier result, `summary.json` first. Fails if writing a result would destroy anything else. */
export async function replaceableFiles(path: string, force = false): Promise<string[]> {
  const folder = host.folder(path);
  const present = await folder.list();
  const { readSummary } = await import("../io/result/decode.ts");
  const earlier = present.includes(SUMMARY_FILE) ? await readSummary(folder).catch(() => undefined) : undefined;
  const owned = earlier ? [SUMMARY_FILE, ...earlier.files.filter(isPlainName)] : [];
  const foreign = [SUMMARY_FILE, REPORT_FILE].find((name) => present.includes(name) && !owned.includes(name));
  if (foreign) {
    throw fileError(
      path,
      `it holds a ${foreign} that is not part of a voxstat result. Move it, or choose another folder.`,
      "OUTPUT_EXISTS",
    );
  }
  if (earlier && !force)
    throw fileError(path, "it already holds a result. Set `force` to replace it.", "OUTPUT_EXISTS");
  return owned;
}

/** Writes a result's folder. Files appear whole or not at all, `summary.json` last. */
export async function writeResult(
  result: AnyResult,
  path: string,
  { force, signal }: WriteOptions = {},
): Promise<void> {
  if (typeof path !== "string" || !path)
    throw new VoxstatError("INVALID_OPTION", "Give the path of the result's folder.");
  analysisOf(result);
  const obsolete = await replaceableFiles(path, force);
  const taken = (await host.folder(path).list()).filter((name) => !obsolete.includes(name));
  await host.folder(path).commit(filesOf(result, taken, signal), obsolete);
}

/** The text of a result's `report.html`. */
export async function reportOf(result: AnyResult): Promise<string> {
  return (await import("../report/page.ts")).page(await presentationOf(result), result);
}

async function* filesOf(result: AnyResult, taken: string[], signal?: AbortSignal): AsyncGenerator<OutputFile> {
  yield* (await import("../io/result/encode.ts")).resultFiles(result, () => reportOf(result), taken, signal);
}

/** A result's folder as a zip archive, for a download. */
export async function zipResult(result: AnyResult): Promise<Blob> {
  analysisOf(result);
  return (await import("../io/result/archive.ts")).zipOf(filesOf(result, []));
}

/** Reads back a result from its folder's path, from its zip, or from the `File`s of its folder. */
export async function readResult<Name extends keyof Results = keyof Results>(
  input: FileInput | File[],
): Promise<Results[Name]> {
  const { decodeResult } = await import("../io/result/decode.ts");
  const isFolder =
    typeof input === "string" && (!/\.zip$/i.test(input) || (await host.folder(input).list()).length > 0);
  const folder = isFolder ? host.folder(input) : await (await import("../io/result/archive.ts")).folderOf(input);
  return (await decodeResult(folder)) as Results[Name];
}
