/** Experiments and their mask, as the engine takes them. */
import { affineOf, isInvertible } from "../../data/affine.ts";
import { product } from "../../data/arrays.ts";
import { spatialShape } from "../../data/image.ts";
import { layoutOf } from "../../data/layout.ts";
import { assertSameSpace } from "../../data/space.ts";
import { fileError } from "../../errors.ts";
import { type OneMap, readOneMap } from "../../io/dataset/map-files.ts";
import { positionsInside } from "../../io/dataset/masks.ts";
import type { Inputs, MaskInput } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { convert, type FociOptions, type Selection, sampleSizes } from "./experiments.ts";

async function defaultMask(): Promise<OneMap> {
  const { shape, affine, runs } = (await import("../../../assets/mni-mask.json")).default;
  const [values, geometry] = [
    new Uint8Array(product(shape)),
    { shape, affine: affineOf((row, column) => affine[row][column]) },
  ];
  let at = 0;
  for (const [i, run] of runs.split(" ").entries()) {
    const start = at;
    at += Number(run);
    values.fill(i % 2, start, at);
  }
  return { name: "the default mask", space: { kind: "volume", length: values.length, geometry }, values };
}

async function labelsAt(voxels: Uint32Array, given: MaskInput, mask: OneMap, inputs: Inputs): Promise<Float64Array> {
  const atlas = await readOneMap("regions", given, inputs);
  assertSameSpace(mask, atlas, "`regions` must be on the grid of `mask`.");
  return Float64Array.from(voxels, (at) => atlas.values[at]);
}

/** `withoutSizes` says how to do without sample sizes, if they are needed. */
export async function loadCorpus(
  { experiments, levels, groups }: Selection,
  options: FociOptions & { mask?: MaskInput; regions?: MaskInput },
  inputs: Inputs,
  withoutSizes?: string,
): Promise<Pick<Loaded, "values" | "expand">> {
  const mask = options.mask === undefined ? await defaultMask() : await readOneMap("mask", options.mask, inputs);
  const { space } = mask;
  if (space.kind !== "volume" || !isInvertible(space.geometry.affine))
    throw fileError(mask.name, "the mask must be a volume in MNI space.", "INVALID_DATA");
  const [voxels, converted] = [positionsInside(mask, mask), convert(experiments, "mni", options)];
  const isFixed = ([name, value]: [string, unknown]): boolean =>
    /^inference$/i.test(name) && /^(fixed|ffx)/i.test(String(value));
  const foci = {
    names: experiments.map(({ name }) => name),
    lengths: Uint32Array.from(experiments, ({ points }) => points.length),
    points: Float64Array.from(experiments.flatMap(({ points }) => points.flat())),
    subjects: Float64Array.from(sampleSizes(experiments, options, withoutSizes)),
    fixedEffects: Uint32Array.from(experiments, ({ facts }) => Number([...facts].some(isFixed))),
    groups: Uint32Array.from(groups),
    levels,
    converted,
  };
  const grid = { shape: spatialShape(space.geometry.shape), affine: space.geometry.affine, voxels };
  const regions = options.regions === undefined ? undefined : await labelsAt(voxels, options.regions, mask, inputs);
  return { values: { foci, mask: grid, regions }, expand: layoutOf(space, voxels).expand };
}
