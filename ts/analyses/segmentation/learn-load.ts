/** Reads a cohort's scans one at a time, and keeps only the voxels that are fitted. */
import { affineOf, voxelSizes } from "../../data/affine.ts";
import { product } from "../../data/arrays.ts";
import { spatialShape } from "../../data/image.ts";
import { VoxstatError } from "../../errors.ts";
import type { LearnTissuePriorsOptions, LearnTissuePriorsResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { eachImage, type GivenScan, loadAtlas, type NamedImage, refuseSeries, scanOf } from "./scan-load.ts";

type Settings = LearnTissuePriorsOptions & Required<Pick<LearnTissuePriorsOptions, "channels" | "sampling">>;

/** With the steps that the engine would take. */
function thinned({ shape, affine, channels }: GivenScan, distance: number): GivenScan {
  const steps = voxelSizes(affine).map((size) => Math.max(1, Math.floor(distance / size + 0.499)));
  const kept = spatialShape(shape).map((length, axis) => Math.ceil(length / steps[axis]));
  const thin = (values: Float32Array): Float32Array => {
    const own = new Float32Array(product(kept));
    for (let z = 0, at = 0; z < shape[2]; z += steps[2])
      for (let y = 0; y < shape[1]; y += steps[1])
        for (let x = 0; x < shape[0]; x += steps[0]) own[at++] = values[x + shape[0] * (y + shape[1] * z)];
    return own;
  };
  return { shape: kept, affine: affineOf((i, j) => affine[i][j] * (steps[j] ?? 1)), channels: channels.map(thin) };
}

export async function loadCohort(
  options: LearnTissuePriorsOptions,
  inputs: Inputs,
): Promise<Loaded<LearnTissuePriorsResult>> {
  const { channels, sampling, atlas, data: given } = options as Settings;
  const data: { name: string; scan: GivenScan; voxelSize: number }[] = [];
  const pending: NamedImage[] = [];
  for await (const image of eachImage("data", given, inputs, refuseSeries)) {
    if (pending.push(image) < channels) continue;
    const [{ name, affine }] = pending;
    const voxelSize = voxelSizes(affine).reduce((sum, size) => sum + size / 3, 0);
    data.push({ name, voxelSize, scan: thinned(scanOf(pending.splice(0)), sampling) });
    inputs.report(data.length * channels, [given].flat().length);
  }
  if (pending.length > 0) {
    const count = data.length * channels + pending.length;
    throw new VoxstatError("SIZE_MISMATCH", `\`data\` has ${count} scans, which is no multiple of \`channels\`.`);
  }
  return {
    values: { data, atlas: await loadAtlas(atlas, inputs) },
    complete: (result) => ({
      ...result,
      priors: { kind: "text", ending: "json", text: `${JSON.stringify(result.priors, null, 2)}\n` },
    }),
  };
}
