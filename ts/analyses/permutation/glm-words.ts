/** What the report and the methods paragraph call things. */
import { isSpatial } from "../../data/cifti.ts";
import { holdsSurfaceData } from "../../data/image.ts";
import type { ContrastResult, PermutationGlmOptions, PermutationGlmResult } from "../../generated/types.ts";

/** The options as a result records them, with their defaults. */
export type Settings = PermutationGlmOptions & Required<Pick<PermutationGlmOptions, "alpha" | "scheme" | "tfceMode">>;

export const SHUFFLE_NOUNS = { permute: "permutations", flip: "sign flips", both: "permutations with sign flips" };

export const STATISTIC_NAMES: Record<ContrastResult["type"], string> = {
  t: "t",
  F: "F",
  v: "v",
  G: "G",
  r: "r",
  R2: "R²",
  pseudoT: "pseudo-t",
  pseudoF: "pseudo-F",
  custom: "custom statistic",
  fisher: "Fisher's combination",
  stouffer: "Stouffer's combination",
  tippett: "Tippett's combination",
  mudholkarGeorge: "Mudholkar and George's combination",
};

/** What one location of a map is called, in the plural. */
export function unitOf(map: PermutationGlmResult["mask"]): string {
  if (!("kind" in map)) return "variables";
  if (map.kind === "image") return holdsSurfaceData(map) ? "vertices" : "voxels";
  if (map.kind === "surface") return map.onFaces ? "faces" : "vertices";
  if (isSpatial(map.maps)) return "connections";
  return map.locations.type === "parcels" ? "parcels" : "greyordinates";
}
