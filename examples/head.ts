/** A small synthetic head of nested shells, of the size and place of the default atlas. */
import type { Image } from "voxstat";
import { seeded } from "./random.ts";

export interface HeadOptions {
  /** In mm. */
  voxelSize?: number;
  /** Decides the noise, the bias field, the folds and, slightly, the size. */
  seed?: number;
  /** The noise's sd, in per cent of white matter in the T1. */
  noise?: number;
  /** The bias field's span: 0.2 is about 0.9 to 1.1. */
  bias?: number;
}

/** `labels` has 1 to 6 for grey matter, white matter, CSF, bone, soft tissue and air. `bias` multiplies both scans. */
export type Head = Record<"t1" | "t2" | "labels" | "bias", Image>;

const [GM, WM, CSF, BONE, SOFT, AIR] = [1, 2, 3, 4, 5, 6];
const MEANS = { t1: [70, 100, 30, 12, 120, 0], t2: [95, 65, 170, 12, 55, 0] };
const [ORIGIN, EXTENT] = [
  [-92, -124, -70],
  [184, 216, 176],
];

/** About how many mm a point lies outside an ellipsoid. */
function beyond([x, y, z]: number[], centre: number[], radii: number[]): number {
  const [a, b, c] = [(x - centre[0]) / radii[0], (y - centre[1]) / radii[1], (z - centre[2]) / radii[2]];
  const radius = Math.sqrt(a * a + b * b + c * c) || 1e-9;
  const slope = Math.sqrt((a / radii[0]) ** 2 + (b / radii[1]) ** 2 + (c / radii[2]) ** 2) / radius;
  return (radius - 1) / (slope || 1 / radii[0]);
}

function tissueAt(point: number[], phases: number[]): number {
  const [x, y, z] = point;
  // The cerebrum's floor rises towards the forehead, and the cerebellum lies under its back.
  const cerebrum = Math.max(beyond(point, [0, -17, 8], [69, 88, 71]), Math.min(-22, -34 + 0.4 * y) - z);
  const brain = Math.min(cerebrum, beyond(point, [0, -58, -32], [50, 32, 26]));
  if (brain > 21) return beyond(point, [0, -8, -50], [74, 92, 70]) < 0 ? SOFT : AIR;
  if (brain > 0) return brain > 12 ? SOFT : brain > 5 ? BONE : CSF;
  if (beyond([Math.abs(x), y, z], [10, -12, 17], [8, 28, 8]) < 0) return CSF;
  const folds = Math.sin(x / 6 + phases[0]) + Math.sin(y / 6 + phases[1]) + Math.sin(z / 6 + phases[2]);
  return brain > -14 + 3 * folds || (Math.abs(x) < 6 && z > 32) ? GM : WM;
}

export function simulateHead({ voxelSize = 4, seed = 1, noise = 3, bias = 0.2 }: HeadOptions = {}): Head {
  const { uniform, normal } = seeded(seed);
  const shape = EXTENT.map((length) => Math.floor(length / voxelSize) + 1);
  const affine = [...ORIGIN.map((at, i) => [...[0, 1, 2].map((j) => (i === j ? voxelSize : 0)), at]), [0, 0, 0, 1]];
  const [phases, zoom] = [[0, 1, 2].map(() => 2 * Math.PI * uniform()), 0.99 + 0.04 * uniform()];
  const length = shape[0] * shape[1] * shape[2];
  const [labels, field] = [new Uint8Array(length), new Float32Array(length)];
  for (let voxel = 0; voxel < length; voxel++) {
    const index = [voxel % shape[0], Math.floor(voxel / shape[0]) % shape[1], Math.floor(voxel / shape[0] / shape[1])];
    const point = index.map((at, axis) => zoom * (ORIGIN[axis] + voxelSize * at));
    labels[voxel] = tissueAt(point, phases);
    field[voxel] = Math.exp((bias / 4) * point.reduce((sum, at, axis) => sum + Math.sin(at / 70 + phases[axis]), 0));
  }
  const image = (data: Image["data"]): Image => ({ kind: "image", shape, affine, data });
  const scan = (means: number[]): Image =>
    image(field.map((own, i) => Math.hypot(own * means[labels[i] - 1] + noise * normal(), noise * normal())));
  return { t1: scan(MEANS.t1), t2: scan(MEANS.t2), labels: image(labels), bias: image(field) };
}
