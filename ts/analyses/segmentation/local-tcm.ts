/** The local tissue correlation map, from a result of `buildAtlas`. */
import type { Affine } from "../../data/affine.ts";
import type { Image } from "../../data/image.ts";
import { fileError } from "../../errors.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { AnyResult } from "../../io/result/summary.ts";
import { type FileInput, isFileInput } from "../../io/source.ts";

/** Counts of neighbouring tissues on an atlas's grid, along its three axes. */
export interface LocalTcm {
  shape: number[];
  affine: Affine;
  tissues: number;
  /** Each voxel's commonest tissue. A voxel with no entries has only pairs of this tissue with itself. */
  commonest: Uint8Array;
  /** Where each voxel's entries begin, and where the last one's end. */
  starts: Uint32Array;
  /** From the top bit: 2 for the axis, 5 for the voxel's tissue, 5 for that of the next along the axis, 20 for the count. */
  entries: Uint32Array;
}

/** A result of `buildAtlas`: the value itself, its folder's path, or its zip. */
export type LocalTcmInput = FileInput | AnyResult;

/** `tcm` is what the engine takes, and `atlas` is the one that was made with it. */
export async function loadLocalTcm(
  option: string,
  given: LocalTcmInput,
  inputs: Inputs,
): Promise<{ tcm: LocalTcm; atlas: Image }> {
  const result = isFileInput(given) ? await (await import("../results.ts")).readResult(given) : given;
  const { localTcm: tcm, atlas } = (result ?? {}) as { localTcm?: LocalTcm | null; atlas?: Image };
  const name = typeof given === "string" ? given : option;
  if (!atlas) throw fileError(name, "this is not a result of buildAtlas.", "INVALID_DATA");
  if (!tcm) throw fileError(name, "this atlas has no local map. Build it again with `localTcm`.", "INVALID_DATA");
  inputs.names[option] = typeof given === "string" ? given : "(in memory)";
  return { tcm, atlas };
}
