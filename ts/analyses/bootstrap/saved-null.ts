/** The null of an earlier parametric bootstrap, as the engine takes it. */
import { host } from "#host";
import { VoxstatError } from "../../errors.ts";
import type { ParametricBootstrapResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import { SUMMARY_FILE } from "../../io/result/summary.ts";
import { type FileInput, isFileInput, openSource } from "../../io/source.ts";
import { readResult } from "../results.ts";

/** A path to a folder's summary stands for the folder. */
async function read(given: FileInput, inputs: Inputs): Promise<ParametricBootstrapResult> {
  const input = typeof given === "string" ? given.replace(/(^|[\\/])summary\.json$/, "$1.") : given;
  const result = await readResult<"parametricBootstrap">(input);
  const isFolder = typeof input === "string" && !/\.zip$/i.test(input);
  inputs.record("nullFrom", [await (isFolder ? host.folder(input).open(SUMMARY_FILE) : openSource(input, "nullFrom"))]);
  return result;
}

export async function savedNull(input: FileInput | ParametricBootstrapResult, inputs: Inputs): Promise<object> {
  if (!isFileInput(input)) inputs.record("nullFrom");
  const result = isFileInput(input) ? await read(input, inputs) : input;
  if (result.about?.analysis !== "parametricBootstrap")
    throw new VoxstatError(
      "INVALID_OPTION",
      "`nullFrom` must be a result of the parametric bootstrap, or its folder or zip.",
    );
  const { nullMaxima: maxima, nullSignature: signature, seed, subjects, locations, df } = result;
  return { maxima, signature, seed, subjects, locations, df: df[0] };
}
