/** Reads what `segmentHead` takes beside a scan and an atlas: correlations, and the known tissues. */
import { assertSameGrid } from "../../data/image.ts";
import type { SegmentHeadOptions, SegmentHeadResult } from "../../generated/types.ts";
import type { ImageInput, Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { loadLocalTcm } from "./local-tcm.ts";
import { type GivenScan, loadHead, loadImages } from "./scan-load.ts";

/** Labels, or a volume per tissue in one image or several. */
export type TruthInput = ImageInput | ImageInput[];

async function loadTruth(given: TruthInput, scan: GivenScan, inputs: Inputs): Promise<Float32Array> {
  const grid = { shape: scan.shape, affine: scan.affine, name: "the scan" };
  const parts = await loadImages("truth", given, inputs, (own) => assertSameGrid(grid, own));
  if (parts.length === 1) return parts[0].data;
  const values = new Float32Array(parts.reduce((sum, { data }) => sum + data.length, 0));
  let offset = 0;
  for (const { data } of parts) {
    values.set(data, offset);
    offset += data.length;
  }
  return values;
}

export async function loadSegmentHead(options: SegmentHeadOptions, inputs: Inputs): Promise<Loaded<SegmentHeadResult>> {
  const local = options.localTcm === undefined ? undefined : await loadLocalTcm("localTcm", options.localTcm, inputs);
  const { values, expand } = await loadHead({ ...options, atlas: options.atlas ?? local?.atlas }, inputs);
  const truth = options.truth === undefined ? undefined : await loadTruth(options.truth, values.data, inputs);
  const matrix = await inputs.matrix("matrix", options.matrix);
  return { values: { ...values, truth, matrix, localTcm: local?.tcm }, expand };
}
