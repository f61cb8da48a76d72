/** An earlier result as the input of an analysis. */
import { host } from "#host";
import type { Results } from "../../generated/analyses.ts";
import type { Inputs } from "../../io/inputs.ts";
import { SUMMARY_FILE } from "../../io/result/summary.ts";
import { type FileInput, isFileInput, openSource } from "../../io/source.ts";
import { readResult } from "../results.ts";

/** A path to a folder's summary stands for the folder. The caller checks which analysis the result is of. */
export async function earlierResult<Name extends keyof Results>(
  option: string,
  given: FileInput | Results[Name],
  inputs: Inputs,
): Promise<Results[Name]> {
  if (!isFileInput(given)) {
    inputs.record(option);
    return given;
  }
  const input = typeof given === "string" ? given.replace(/(^|[\\/])summary\.json$/, "$1.") : given;
  const result = await readResult<Name>(input);
  const isFolder = typeof input === "string" && !/\.zip$/i.test(input);
  inputs.record(option, [await (isFolder ? host.folder(input).open(SUMMARY_FILE) : openSource(input, option))]);
  return result;
}
