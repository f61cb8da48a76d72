/**
 * Makes the default tissue atlas: `tsx scripts/atlas/make.ts <folder>`. The folder holds, at 1 mm and in RAS order,
 * `icbm152_2009a_sym_{gm,wm,t1}.nii.gz` (the T1 skull-stripped) and `colin27_2008_labels.nii.gz`.
 */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { readImage } from "../../ts/io/image/read.ts";
import { Box } from "./box.ts";

const ATLAS = new Box([99, 121, 97], [-98, -136, -72], 2);
const COARSE = new Box([50, 61, 49], ATLAS.origin, 4);
/** Colin27's labels for grey matter, white matter, CSF (with dura and vessels), bone and soft tissue. */
const COLIN_LABELS = [[2], [3], [1, 10, 12], [7, 11], [4, 5, 6, 9]];
/** In mm. ICBM152 is an average already, but Colin27 is one head that must stand for all. */
const [BRAIN_FWHM, HEAD_FWHM] = [2, 5];
/** A probability is stored as this many times its root, which keeps the small ones apart. */
const LEVELS = 64;

async function source(name: string) {
  const { shape, affine, data } = await readImage(join(process.argv[2], `${name}.nii.gz`));
  const origin = [0, 1, 2].map((axis) => affine[axis][3]);
  return { box: new Box(shape, origin, 1), data: new Float32Array(data) };
}

const ramp = (value: number, from: number, to: number): number =>
  Math.min(1, Math.max(0, (value - from) / (to - from)));

/** On the atlas's grid and averaged with its mirror image. Beyond its box, but not below it, it fades within 8 mm. */
function reduced(box: Box, field: Float32Array): Float32Array {
  const smooth = box.smoothed(field, 1.5);
  const [front, top] = [1, 2].map((axis) => box.origin[axis] + box.shape[axis] - 1);
  return ATLAS.field((x, y, z) => {
    const beyond = Math.max(Math.abs(x) + box.origin[0], box.origin[1] - y, y - front, z - top);
    return (ramp(beyond, 8, 0) * (box.at(smooth, x, y, z) + box.at(smooth, -x, y, z))) / 2;
  });
}

/** GM, WM, CSF, bone and soft tissue, without the markers that are stuck to the scalp. */
async function colin(): Promise<Float32Array[]> {
  const { box, data } = await source("colin27_2008_labels");
  const solid = box.smoothed(data.map(Math.sign), 3);
  const core = box.joined((voxel) => solid[voxel] > 0.8, [0, 0, 0]);
  const near = box.smoothed(new Float32Array(core), 3);
  const isHead = (voxel: number): boolean => near[voxel] > 0.02;
  return COLIN_LABELS.map((labels) =>
    reduced(
      box,
      data.map((label, voxel) => Number(labels.includes(label) && isHead(voxel))),
    ),
  );
}

/** The very smooth shift in mm, on the coarse grid, that brings one brain's outline onto another's. */
function shiftBetween(moving: Float32Array, fixed: Float32Array): Float32Array[] {
  // A little brain counts as much as a lot, so that sulci do not matter.
  const outline = (brain: Float32Array): Float32Array => {
    const filled = ATLAS.smoothed(brain, 6).map((share) => ramp(share, 0.15, 0.45));
    return ATLAS.smoothed(filled, 8);
  };
  const [from, to] = [outline(moving), outline(fixed)];
  const slopes = [0, 1, 2].map((axis) => {
    const [a, b, c] = [0, 1, 2].map((other) => Number(other === axis));
    return COARSE.field((x, y, z) => (ATLAS.at(to, x + a, y + b, z + c) - ATLAS.at(to, x - a, y - b, z - c)) / 2);
  });
  const steepness = COARSE.field((_x, _y, _z, i) => slopes[0][i] ** 2 + slopes[1][i] ** 2 + slopes[2][i] ** 2);
  const weight = COARSE.smoothed(steepness, 40);
  let shift = slopes.map(() => new Float32Array(COARSE.length));
  for (let step = 0; step < 8; step++) {
    const [dx, dy, dz] = shift;
    const gap = COARSE.field((x, y, z, i) => ATLAS.at(to, x, y, z) - ATLAS.at(from, x + dx[i], y + dy[i], z + dz[i]));
    shift = shift.map((own, axis) => {
      const force = gap.map((value, i) => value * slopes[axis][i]);
      const pull = COARSE.smoothed(force, 40);
      return own.map((value, i) => value + pull[i] / (weight[i] + 2e-5));
    });
  }
  return shift;
}

const icbm = await Promise.all(
  ["gm", "wm", "t1"].map(async (name) => {
    const { box, data } = await source(`icbm152_2009a_sym_${name}`);
    const shares = data.map((value) => (name === "t1" ? Math.sign(value) : value / 255));
    return ATLAS.smoothed(reduced(box, shares), BRAIN_FWHM);
  }),
);
const head = await colin();
const brainOf = ([gm, wm]: Float32Array[]): Float32Array => gm.map((share, i) => share + wm[i]);
const [dx, dy, dz] = shiftBetween(brainOf(head), brainOf(icbm)).map((own) =>
  ATLAS.field((x, y, z) => COARSE.at(own, x, y, z)),
);
const fitted = head.map((own) =>
  ATLAS.smoothed(
    ATLAS.field((x, y, z, i) => ATLAS.at(own, x + dx[i], y + dy[i], z + dz[i])),
    HEAD_FWHM,
  ),
);
const solid = ATLAS.field((_x, _y, _z, i) => fitted.reduce((sum, own) => sum + own[i], 0));
const [wide, depth] = [12, 24].map((fwhm) => ATLAS.smoothed(solid, fwhm));

/** The six tissues' probabilities in a voxel at a height in mm. */
function probabilities(i: number, z: number): number[] {
  // ICBM152's maps stop short of the cord, which Colin27 has.
  const cord = ramp(z, -60, -68);
  const [gm, wm] = [0, 1].map((t) => (1 - cord) * icbm[t][i] + cord * (0.5 * fitted[0][i] + 0.5 * fitted[1][i]));
  const [inside, rest] = [icbm[2][i], Math.max(0, 1 - gm - wm)];
  let [fluid, bone, soft, air] = [fitted[0][i] + fitted[1][i] + fitted[2][i], fitted[3][i], fitted[4][i], 1 - solid[i]];
  // Scalps and faces vary more than brains do.
  const spread = 0.3 * air * wide[i];
  // Colin27 labels dark bone as air, and has no jaw or spine.
  const dark = 0.3 * (air - spread) * ramp(depth[i], 0.5, 0.7);
  const spine = soft * (0.01 + 0.09 * ramp(z, -20, -50)) * ramp(depth[i], 0.5, 0.9);
  const cavity = 0.02 * soft * ramp(z, 0, -30);
  [bone, soft, air] = [bone + dark + spine, soft + spread - spine - cavity, air - spread - dark + cavity];
  const outside = rest * (1 - inside);
  const shares = [gm, wm, rest * inside + outside * fluid, outside * bone, outside * soft, outside * Math.max(0, air)];
  // No tissue of the brain is ruled out anywhere in it.
  return shares.map((share, t) => share + (t < 3 ? 0.004 * inside : 0));
}

// The right half, from the midline outwards.
const [nx, ny, nz] = ATLAS.shape;
const half = (nx + 1) / 2;
const codes = new Uint8Array(6 * half * ny * nz);
for (let at = 0; at < half * ny * nz; at++) {
  const row = Math.floor(at / half);
  const slice = Math.floor(row / ny);
  const z = ATLAS.origin[2] + ATLAS.step * slice;
  const shares = slice === nz - 1 ? [0, 0, 0, 0, 0, 1] : probabilities(nx * row + half - 1 + (at % half), z);
  for (const [t, share] of shares.entries()) codes[t * half * ny * nz + at] = Math.round(LEVELS * Math.sqrt(share));
}
const affine = [
  ...ATLAS.origin.map((at, i) => [...[0, 1, 2].map((j) => ATLAS.step * Number(i === j)), at]),
  [0, 0, 0, 1],
];
const roots = gzipSync(codes, { level: 9 }).toString("base64");
writeFileSync("assets/tissue-atlas.json", JSON.stringify({ shape: [...ATLAS.shape, 6], affine, roots }));
