/** The picture of one contrast's map. */
import type { ResultMap } from "../../data/layout.ts";
import type { PermutationGlmResult } from "../../generated/types.ts";
import type { Block } from "../../report/presentation.ts";

export interface Thresholded {
  map: ResultMap;
  mask: ResultMap;
  /** Non-zero where the map is significant. */
  highlight: Uint8Array;
  scale: string;
  caption: string;
}

export function mapBlocks({ map, mask, ...figure }: Thresholded, _result: PermutationGlmResult): Block[] {
  return "shape" in map && "kind" in mask ? [{ type: "slices", image: map, mask: mask.data, ...figure }] : [];
}
