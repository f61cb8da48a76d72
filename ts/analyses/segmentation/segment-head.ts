import { schemas } from "../../generated/schemas.ts";
import type { SegmentHeadOptions, SegmentHeadResult } from "../../generated/types.ts";
import { type Analysis, runAnalysis } from "../../runtime/analysis.ts";

export const analysis: Analysis<SegmentHeadOptions, SegmentHeadResult> = {
  name: "segmentHead",
  schema: schemas.segmentHead,
  load: async (options, inputs) => (await import("./head-load.ts")).loadSegmentHead(options, inputs),
  present: async (result) => (await import("./head-presentation.ts")).present(result),
};

/** Makes a whole-head model from a raw scan: six tissues, smooth and without impossible neighbours. */
export function segmentHead(options: SegmentHeadOptions): Promise<SegmentHeadResult> {
  return runAnalysis(analysis, options);
}
