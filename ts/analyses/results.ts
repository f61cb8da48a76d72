/** Result folders: `summary.json`, the files that it names, and `report.html`. */
import { host } from "#host";
import { fileError, suggestion, VoxstatError } from "../errors.ts";
import { analyses, type Results } from "../generated/analyses.ts";
import { type AnyResult, isPlainName, REPORT_FILE, SUMMARY_FILE } from "../io/result/summary.ts";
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

export function presentationOf(result: AnyResult): Promise<Presentation> {
  if (!result?.about) throw new VoxstatError("INVALID_OPTION", "This is not the result of a voxstat analysis.");
  return analysisNamed(result.about.analysis).present(result);
}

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
  const presentation = await presentationOf(result);
  const obsolete = await replaceableFiles(path, force);
  const taken = (await host.folder(path).list()).filter((name) => !obsolete.includes(name));
  const report = async (): Promise<string> => (await import("../report/page.ts")).page(presentation, result);
  const { resultFiles } = await import("../io/result/encode.ts");
  await host.folder(path).commit(resultFiles(result, report, taken, signal), obsolete);
}

/** Reads back what `writeResult` or the command line wrote. */
export async function readResult<Name extends keyof Results = keyof Results>(path: string): Promise<Results[Name]> {
  const { decodeResult } = await import("../io/result/decode.ts");
  return (await decodeResult(host.folder(path))) as Results[Name];
}
