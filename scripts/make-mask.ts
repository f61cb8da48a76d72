/** Makes the default brain mask: `tsx scripts/make-mask.ts <the skull-stripped 1 mm T1 of ICBM152 2009a symmetric>`. */
import { writeFileSync } from "node:fs";
import { inverse, transform } from "../ts/data/affine.ts";
import { indices } from "../ts/data/frame.ts";
import { readImage } from "../ts/io/image/read.ts";

/** The usual 2 mm MNI grid. */
const SHAPE = [91, 109, 91];
const AFFINE = [
  [-2, 0, 0, 90],
  [0, 2, 0, -126],
  [0, 0, 2, -72],
];

const { data, shape, affine } = await readImage(process.argv[2]);
const toIndices = inverse(affine);

/** The share of a 2 mm voxel that is brain. It covers one of the template's voxels and half of each neighbour. */
function share(voxel: number): number {
  const world = transform(AFFINE, [
    voxel % SHAPE[0],
    Math.floor(voxel / SHAPE[0]) % SHAPE[1],
    Math.floor(voxel / SHAPE[0] / SHAPE[1]),
  ]);
  const centre = transform(toIndices, world).map(Math.round);
  return indices(27).reduce((sum, code) => {
    const steps = [1, 3, 9].map((place) => (Math.floor(code / place) % 3) - 1);
    const [x, y, z] = steps.map((step, axis) => centre[axis] + step);
    const isBrain =
      [x, y, z].every((own, axis) => own >= 0 && own < shape[axis]) && data[x + shape[0] * (y + shape[1] * z)] > 0;
    return sum + (isBrain ? 2 ** -(3 + steps.filter(Boolean).length) : 0);
  }, 0);
}

// The template has a few voxels of 0 within the brain, so the outside is what can be reached from a corner.
const outside = new Set([0]);
for (const voxel of outside)
  for (const other of [1, SHAPE[0], SHAPE[0] * SHAPE[1]].flatMap((step) => [voxel - step, voxel + step]))
    if (other >= 0 && other < SHAPE[0] * SHAPE[1] * SHAPE[2] && !outside.has(other) && share(other) < 0.5)
      outside.add(other);

// The lengths of the runs of voxels outside and inside, in turn.
const runs = [0];
for (let voxel = 0; voxel < SHAPE[0] * SHAPE[1] * SHAPE[2]; voxel++) {
  if (outside.has(voxel) === (runs.length % 2 === 0)) runs.push(0);
  runs[runs.length - 1]++;
}
writeFileSync("assets/mni-mask.json", JSON.stringify({ shape: SHAPE, affine: AFFINE, runs: runs.join(" ") }));
