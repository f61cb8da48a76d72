import { seeded } from "../../examples/random.ts";
import { range } from "./algebra.ts";
import { indicesOf } from "./lattice.ts";

/** An ellipsoid that fills its box, stored with x falling. */
export function toyBrain(shape, size) {
  const affine = [
    [-size, 0, 0, 20],
    [0, size, 0, -20],
    [0, 0, size, -8],
    [0, 0, 0, 1],
  ];
  const isInside = (voxel) =>
    Math.hypot(...indicesOf(voxel, shape).map((at, axis) => (at - (shape[axis] - 1) / 2) / (shape[axis] / 2))) <= 1;
  const data = range(shape[0] * shape[1] * shape[2]).map((voxel) => Number(isInside(voxel)));
  const voxels = range(data.length).filter((voxel) => data[voxel]);
  const world = (voxel) => indicesOf(voxel, shape).map((at, axis) => affine[axis][axis] * at + affine[axis][3]);
  return { mask: { shape, affine, data }, voxels, world, inside: (map) => voxels.map((voxel) => map.data[voxel]) };
}

/** `studies` hold their foci as voxels. */
export const fociRows = (studies, world) =>
  studies.flatMap(({ foci, ...facts }, study) => foci.map(world).map(([x, y, z]) => ({ study, x, y, z, ...facts })));

/** Each has up to `most` foci anywhere, and with chance `share` one at `centre`. */
export function randomStudies(seed, count, voxels, { most = 5, centre = 0, share = 0 } = {}) {
  const { uniform } = seeded(seed);
  return range(count).map(() => ({
    subjects: 8 + Math.floor(20 * uniform()),
    foci: [
      ...new Set([
        ...range(1 + Math.floor(most * uniform())).map(() => voxels[Math.floor(voxels.length * uniform())]),
        ...(uniform() < share ? [centre] : []),
      ]),
    ],
  }));
}
