/** A small simulated study: smooth noise in an ellipsoid, with an effect planted at two places. */
import { seeded, smoothNoise } from "./random.ts";

export const PLANTED_MM = [
  [-40, -22, 20],
  [32, 30, 8],
];

export function simulateStudy(subjects = 20, seed = 1) {
  const shape = [38, 46, 36];
  const affine = [
    [4, 0, 0, -76],
    [0, 4, 0, -106],
    [0, 0, 4, -60],
    [0, 0, 0, 1],
  ];
  const points = Array.from({ length: shape[0] * shape[1] * shape[2] }, (_, voxel) => {
    const index = [voxel % shape[0], Math.floor(voxel / shape[0]) % shape[1], Math.floor(voxel / shape[0] / shape[1])];
    return index.map((at, axis) => 4 * at + affine[axis][3]);
  });
  const inside = Uint8Array.from(points, ([x, y, z]) => Number(Math.hypot(x / 68, (y + 16) / 84, (z - 10) / 62) < 1));
  const effect = points.map(([x, y, z]) =>
    PLANTED_MM.reduce((sum, [px, py, pz]) => sum + 1.8 * Math.exp(-(Math.hypot(x - px, y - py, z - pz) ** 2) / 450), 0),
  );
  const random = seeded(seed);
  const data = new Float32Array(points.length * subjects);
  for (let subject = 0; subject < subjects; subject++) {
    data.set(
      smoothNoise(shape, 2.5, random).map((noise, voxel) => inside[voxel] * (noise + effect[voxel])),
      subject * points.length,
    );
  }
  return { data: { shape: [...shape, subjects], affine, data }, mask: { shape, affine, data: inside } };
}
