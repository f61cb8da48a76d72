/** What reports call locations and shuffles. */
import { isSpatial } from "../../data/cifti.ts";
import { holdsSurfaceData } from "../../data/image.ts";
import type { ResultMap } from "../../data/layout.ts";
import type { ShuffleSummary } from "../../generated/types.ts";
import { count } from "../../report/numbers.ts";

export const SHUFFLE_NOUNS = { permute: "permutations", flip: "sign flips", both: "permutations with sign flips" };

/** What one location of a map is called, in the plural. */
export function unitOf(map: ResultMap): string {
  if (!("kind" in map)) return "variables";
  if (map.kind === "image") return holdsSurfaceData(map) ? "vertices" : "voxels";
  if (map.kind === "surface") return map.onFaces ? "faces" : "vertices";
  if (isSpatial(map.maps)) return "connections";
  return map.locations.type === "parcels" ? "parcels" : "greyordinates";
}

export function describeShuffles({ run, by, exhaustive, possible, log10Possible }: ShuffleSummary): string {
  if (exhaustive) return `all ${count(run)} ${SHUFFLE_NOUNS[by]} (exact)`;
  return `${count(run)} ${SHUFFLE_NOUNS[by]} of ${possible < 1e9 ? count(possible) : `about 10^${Math.round(log10Possible)}`}`;
}
