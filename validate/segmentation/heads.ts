/** Scans simulated from BrainWeb's 20 anatomical models, atlases that leave a head out, and Dice. */
import { readdirSync } from "node:fs";
import { type BuildAtlasOptions, type BuildAtlasResult, buildAtlas, type Image, readImage } from "voxstat";
import { referenceData } from "../../bench/measure.ts";
import { seeded } from "../../examples/random.ts";
import { affineOf, transform } from "../../ts/data/affine.ts";

export const TISSUES = ["gm", "wm", "csf", "bone", "soft", "air"] as const;
/** BrainWeb's labels for each of `TISSUES`. */
export const MAPPING = [[2], [3], [1, 8, 10], [7, 11], [4, 5, 6, 9], [0]];
export const MAPPED_TISSUES = TISSUES.map((name, t) => `${name}=${MAPPING[t].join("+")}`);

/** By BrainWeb's label. T1: spoiled FLASH at 1.5 T. T2: spin echo, TR 3300 ms, TE 120 ms. The brightest brain tissue is 100. */
const MEANS = {
  t1: [0, 31, 75, 100, 167, 69, 117, 0, 31, 100, 31, 100],
  t2: [0, 100, 40, 28, 36, 15, 138, 0, 100, 28, 100, 28],
};

/** Such as "04". */
export const subjects = (): string[] =>
  readdirSync(referenceData("brainweb-20"))
    .flatMap((name) => /^subject(\d+)_labels/.exec(name)?.[1] ?? [])
    .sort();

export const modelPath = (subject: string): string => referenceData("brainweb-20", `subject${subject}_labels.nii.gz`);

const imageLike = ({ shape, affine }: Image, data: Image["data"]): Image => ({ kind: "image", shape, affine, data });

/** `model` has BrainWeb's labels, and `truth` 1 to 6 for `TISSUES`. */
export async function readHead(subject: string): Promise<{ model: Image; truth: Image }> {
  const model = await readImage(modelPath(subject));
  const tissueOf = MEANS.t1.map((_, label) => 1 + MAPPING.findIndex((own) => own.includes(label)));
  const truth = new Uint8Array(model.data).map((label) => tissueOf[label]);
  return { model: imageLike(model, model.data), truth: imageLike(model, truth) };
}

/** A Gaussian of sd half a voxel, with the edges repeated. */
function blurred(values: Float32Array, shape: number[]): Float32Array {
  const side = Math.exp(-2) / (1 + 2 * Math.exp(-2));
  let [from, into, stride]: [Float32Array, Float32Array, number] = [values, new Float32Array(values.length), 1];
  for (const length of shape.slice(0, 3)) {
    for (let block = 0; block < from.length; block += stride * length)
      for (let at = 0; at < length; at++) {
        const [start, before, after] = [block + at * stride, at > 0 ? stride : 0, at < length - 1 ? stride : 0];
        for (let i = start; i < start + stride; i++)
          into[i] = from[i] + side * (from[i - before] + from[i + after] - 2 * from[i]);
      }
    [from, into, stride] = [into, from, stride * length];
  }
  return from;
}

/** A smooth field that runs from 1 − span / 2 to 1 + span / 2 over the voxels that are `inside`. */
export function biasField(
  { shape }: Image,
  span: number,
  seed: number,
  inside: (voxel: number) => boolean,
): Float32Array {
  const { uniform } = seeded(1000 + seed);
  const [xs, ys, zs] = shape.slice(0, 3).map((length) => {
    const [phase, turn] = [2 * Math.PI * uniform(), Math.PI * (0.8 + 0.6 * uniform())];
    return Float64Array.from({ length }, (_, i) => Math.sin(phase + (turn * i) / length));
  });
  const field = new Float32Array(xs.length * ys.length * zs.length);
  let [voxel, least, most] = [0, Infinity, -Infinity];
  for (const z of zs)
    for (const y of ys)
      for (const x of xs) {
        const value = x + y + z + 0.5 * (x * y - y * z);
        if (inside(voxel)) [least, most] = [Math.min(least, value), Math.max(most, value)];
        field[voxel++] = value;
      }
  return field.map((value) => 1 + span * ((value - least) / (most - least) - 0.5));
}

export interface ScanOptions {
  contrast?: keyof typeof MEANS;
  /** The Rician noise's sigma, in per cent of the brightest brain tissue. */
  noise?: number;
  /** The field's span over the brain: 0.2 is BrainWeb's "20%". */
  bias?: number;
  seed?: number;
}

/** The models' intensities, blurred, times a bias field, with Rician noise, and rounded. */
export function simulateScan(model: Image, options: ScanOptions = {}): { scan: Image; field: Float32Array } {
  const { contrast = "t1", noise = 4, bias = 0, seed = 1 } = options;
  const [means, own] = [MEANS[contrast], 2 * seed + Number(contrast === "t2")];
  const clean = blurred(
    new Float32Array(model.data).map((label) => means[label]),
    model.shape,
  );
  const field = biasField(model, bias, own, (voxel) => model.data[voxel] === 2 || model.data[voxel] === 3);
  const [{ uniform }, data] = [seeded(own), new Int16Array(clean.length)];
  for (let i = 0; i < data.length; i++) {
    // Complex Gaussian noise, by its modulus and its angle to the signal.
    const [signal, modulus] = [clean[i] * field[i], noise * Math.sqrt(-2 * Math.log(uniform()))];
    const cross = signal && 2 * signal * modulus * Math.cos(Math.PI * uniform());
    data[i] = Math.round(Math.sqrt(Math.max(0, signal * signal + modulus * modulus + cross)));
  }
  return { scan: imageLike(model, data), field };
}

/** The atlas of all heads but these. */
export function atlasWithout(
  left: string | string[],
  options: Partial<BuildAtlasOptions> = {},
): Promise<BuildAtlasResult> {
  const data = subjects()
    .filter((subject) => ![left].flat().includes(subject))
    .map(modelPath);
  return buildAtlas({
    data,
    tissues: MAPPED_TISSUES,
    fwhm: 2,
    ...options,
  });
}

/** Every second voxel along each axis. */
export function thinned({ shape, affine, data }: Image): Image {
  const [nx, ny, nz] = shape.map((length) => Math.ceil(length / 2));
  const kept = data.slice(0, nx * ny * nz);
  for (let row = 0; row < ny * nz; row++) {
    const start = 2 * shape[0] * ((row % ny) + shape[1] * Math.floor(row / ny));
    for (let x = 0; x < nx; x++) kept[x + nx * row] = data[start + 2 * x];
  }
  return { kind: "image", shape: [nx, ny, nz], affine: affineOf((i, j) => affine[i][j] * (j < 3 ? 2 : 1)), data: kept };
}

/** The same voxels under a header that is turned about an oblique axis, and then shifted obliquely. */
export function moved(image: Image, millimetres: number, degrees: number): Image {
  const [axis, way] = [
    [6 / 7, 2 / 7, 3 / 7],
    [1 / 3, -2 / 3, 2 / 3],
  ];
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const skew = (i: number, j: number): number => (i === j ? 0 : axis[3 - i - j] * ((j + 1) % 3 === i ? 1 : -1));
  const turn = affineOf((i, j) =>
    j < 3 ? cos * Number(i === j) + sin * skew(i, j) + (1 - cos) * axis[i] * axis[j] : 0,
  );
  const column = (j: number): number[] => image.affine.map((row) => row[j]);
  const affine = affineOf((i, j) => transform(turn, column(j))[i] + (j === 3 ? millimetres * way[i] : 0));
  return { kind: "image", shape: image.shape, affine, data: image.data };
}

/** The overlap of one label in two volumes, within `mask` if there is one. */
export function dice(
  ours: ArrayLike<number>,
  truth: ArrayLike<number>,
  label: number,
  mask?: ArrayLike<number>,
): number {
  let [both, total] = [0, 0];
  for (let i = 0; i < truth.length; i++) {
    if (mask && !mask[i]) continue;
    if (ours[i] === label) total++;
    if (truth[i] === label) total++;
    if (ours[i] === label && truth[i] === label) both++;
  }
  return (2 * both) / total;
}
