/** A result's maps as files, in the format of its input. */
import type { ResultMap } from "../../data/layout.ts";
import { encodeImage } from "../image/write.ts";
import { ciftiEnding, encodeCifti } from "../surface/cifti-encode.ts";
import { encodeSurfaceData } from "../surface/write.ts";

export interface EncodedMap {
  /** Without the first dot, such as `nii.gz` or `dscalar.nii`. */
  ending: string;
  bytes(): Promise<Uint8Array>;
}

/** `compress` applies to images. A table's map becomes one row of a CSV file. */
export function encodeMap(map: ResultMap, { compress = true } = {}): EncodedMap {
  if (!("kind" in map)) return { ending: "csv", bytes: async () => new TextEncoder().encode(`${map.join(",")}\n`) };
  if (map.kind === "cifti") return { ending: ciftiEnding(map), bytes: async () => encodeCifti(map) };
  if (map.kind === "surface") {
    const ending = map.format === "curv" ? "curv" : "func.gii";
    return { ending, bytes: () => encodeSurfaceData(map, `.${ending}`) };
  }
  const ending = (map.format === "mgh" ? ["mgh", "mgz"] : ["nii", "nii.gz"])[Number(compress)];
  return { ending, bytes: () => encodeImage(map, `.${ending}`) };
}
