/** Reads the scans of one head and an atlas for the engine, and makes images of the volumes that it gives back. */
import { host } from "#host";
import type { Affine } from "../../data/affine.ts";
import { allocate, isNumericArray, type NumericArray, product } from "../../data/arrays.ts";
import { assertSameGrid, type Geometry, type Image, spatialShape } from "../../data/image.ts";
import { probabilitiesOf } from "../../data/probabilities.ts";
import { rowsOf } from "../../data/table.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import { checkedImage, type ImageValue } from "../../io/image/in-memory.ts";
import { geometryOf, groupPairs, openImage } from "../../io/image/read.ts";
import type { ImageInput, Inputs, MaskInput, MatrixInput } from "../../io/inputs.ts";
import { type FileInput, isFileInput, openSource } from "../../io/source.ts";
import type { Loaded } from "../../runtime/analysis.ts";

/** One image, or one for each contrast. */
export type ScanInput = ImageInput | ImageInput[];
/** An image with a volume per tissue. */
export type AtlasInput = ImageInput | ImageInput[];

export type NamedImage = Geometry & { name: string; data: Float32Array };

export interface GivenScan {
  shape: number[];
  affine: Affine;
  channels: Float32Array[];
  mask?: Uint8Array;
}

export interface GivenAtlas {
  shape: number[];
  affine: Affine;
  values: Float32Array;
}

const MOST_CHANNELS = 6;
const BLOCK_VALUES = 1 << 18;

const volumesOf = ({ shape }: Geometry): number => product(shape.slice(3));

/** Reads straight into single precision. `check` sees each header before its values are read. */
export async function* eachImage(
  option: string,
  given: ImageInput | ImageInput[],
  inputs: Inputs,
  check: (image: Geometry & { name: string }) => void = () => {},
): AsyncGenerator<NamedImage> {
  const items = [given].flat() as (FileInput | ImageValue)[];
  if (items.length === 0) throw new VoxstatError("INVALID_OPTION", `\`${option}\` names no image.`);
  const opened = await Promise.all(
    items.map(async (item, i) => {
      const name = items.length > 1 ? `${option} ${i + 1}` : option;
      return isFileInput(item) ? openSource(item, name) : { name, image: checkedImage(item, `\`${name}\``) };
    }),
  );
  for (const item of groupPairs(opened)) {
    if ("image" in item) {
      const { name, image } = item;
      inputs.record(option);
      check({ ...image, name });
      const data = image.data instanceof Float32Array ? image.data : new Float32Array(image.data);
      yield { ...geometryOf(image), name, data };
      continue;
    }
    const { name, header, sources, blocks } = await openImage(item);
    inputs.record(option, sources);
    inputs.warn(...header.warnings);
    check({ ...header, name });
    const data = allocate(Float32Array, product(header.shape), `Reading ${name}`, host.memory());
    let offset = 0;
    for await (const block of blocks(BLOCK_VALUES)) {
      inputs.checkpoint();
      data.set(block, offset);
      offset += block.length;
    }
    yield { ...geometryOf(header), name, data };
  }
}

export async function loadImages(...request: Parameters<typeof eachImage>): Promise<NamedImage[]> {
  const images: NamedImage[] = [];
  for await (const image of eachImage(...request)) images.push(image);
  return images;
}

export function refuseSeries(image: Geometry & { name: string }): void {
  if (volumesOf(image) === 1) return;
  const advice = "Give one 3-D scan for each contrast, each as an image of its own.";
  throw fileError(image.name, `this is a series of ${volumesOf(image)} volumes. ${advice}`, "INVALID_DATA");
}

async function loadMask(given: MaskInput, scan: NamedImage, inputs: Inputs): Promise<Uint8Array> {
  const isList = Array.isArray(given) ? typeof given[0] === "number" : isNumericArray(given);
  let values = given as ArrayLike<number>;
  if (isList && (values.length === scan.data.length || !isFileInput(given))) {
    inputs.record("mask");
    if (values.length !== scan.data.length) {
      const counts = `${values.length} values, but ${scan.name} has ${scan.data.length} voxels`;
      throw new VoxstatError("SIZE_MISMATCH", `\`mask\` has ${counts}.`);
    }
  } else {
    const masks = await loadImages("mask", given as ImageInput, inputs, (mask) => assertSameGrid(scan, mask));
    if (masks.length > 1 || volumesOf(masks[0]) > 1)
      throw fileError(masks[0].name, "a mask is a single volume.", "INVALID_DATA");
    values = masks[0].data;
  }
  const mask = new Uint8Array(values.length);
  for (let i = 0; i < mask.length; i++) if (values[i]) mask[i] = 1;
  return mask;
}

export function scanOf(channels: NamedImage[]): GivenScan {
  const [first] = channels;
  if (channels.length > MOST_CHANNELS)
    throw new VoxstatError("LIMIT_EXCEEDED", `Give 1 to ${MOST_CHANNELS} scans of one head, not ${channels.length}.`);
  for (const other of channels.slice(1)) assertSameGrid(first, other);
  return { shape: spatialShape(first.shape), affine: first.affine, channels: channels.map(({ data }) => data) };
}

/** The user's atlas, as one image or one for each tissue; or the shipped one. */
export async function loadAtlas(given: AtlasInput | undefined, inputs: Inputs): Promise<GivenAtlas> {
  if (given === undefined) {
    const { shape, affine, data } = await (await import("./default-atlas.ts")).defaultAtlas();
    return { shape, affine, values: data instanceof Float32Array ? data : new Float32Array(data) };
  }
  const parts = await loadImages("atlas", given, inputs);
  const [first, ...others] = parts;
  for (const other of others) assertSameGrid(first, other);
  const shape = [...spatialShape(first.shape), parts.reduce((sum, part) => sum + volumesOf(part), 0)];
  if (others.length === 0) return { shape, affine: first.affine, values: first.data };
  const values = new Float32Array(product(shape));
  let offset = 0;
  for (const { data } of parts) {
    values.set(data, offset);
    offset += data.length;
  }
  return { shape, affine: first.affine, values };
}

async function loadAffine(given: MatrixInput | undefined, inputs: Inputs): Promise<Affine | undefined> {
  const matrix = await inputs.matrix("initialAffine", given);
  if (!matrix) return undefined;
  const { values } = matrix;
  const isAffine = values.length === 12 || (values.length === 16 && values.slice(12).join() === "0,0,0,1");
  if (!isAffine || ![4, values.length].includes(matrix.columns) || !values.every(Number.isFinite))
    throw new VoxstatError("INVALID_OPTION", "`initialAffine` must be a 4 × 4 matrix whose last row is 0, 0, 0, 1.");
  return [...rowsOf({ ...matrix, columns: 4 }).slice(0, 3), [0, 0, 0, 1]];
}

/** The engine's `Volume`. */
interface Volume {
  values: NumericArray;
  holds: "probabilities" | "labels" | "values" | "vectors";
  grid: [shape: number[], affine: Affine] | null;
}

function imageOf({ values, holds, grid }: Volume, scan: Geometry): Image {
  const geometry = grid ? { shape: grid[0], affine: grid[1] } : scan;
  const space = spatialShape(geometry.shape);
  const volumes = values.length / product(space);
  const shape = holds === "vectors" ? [...space, 1, 3] : volumes > 1 ? [...space, volumes] : space;
  const image: Image = { kind: "image", ...geometry, shape, data: values };
  // MGH has no fifth dimension.
  if (holds === "vectors") return { ...image, format: "nifti" };
  if (holds === "labels") return { ...image, intent: { name: "label", df: [] } };
  if (holds === "values") return image;
  const data = probabilitiesOf(values);
  // The engine's reply lives until all is laid out. Moving the bytes out of it lets them be collected.
  if (values.byteLength === values.buffer.byteLength) structuredClone(values.buffer, { transfer: [values.buffer] });
  return { ...image, data, storedAsBytes: true };
}

export interface HeadInputs {
  data: ScanInput;
  mask?: MaskInput;
  atlas?: AtlasInput;
  initialAffine?: MatrixInput;
}

/** The values of the engine's `FitOptions`, and how its `Volume`s become images. */
export async function loadHead(
  options: HeadInputs,
  inputs: Inputs,
  { needsAtlas = true } = {},
): Promise<{
  values: { data: GivenScan; atlas?: GivenAtlas; initialAffine?: Affine };
  expand: NonNullable<Loaded["expand"]>;
}> {
  const channels = await loadImages("data", options.data, inputs, refuseSeries);
  const data = scanOf(channels);
  if (options.mask !== undefined) data.mask = await loadMask(options.mask, channels[0], inputs);
  const atlas = needsAtlas || options.atlas !== undefined ? await loadAtlas(options.atlas, inputs) : undefined;
  const geometry = geometryOf(channels[0]);
  return {
    values: { data, atlas, initialAffine: await loadAffine(options.initialAffine, inputs) },
    expand: (map) => imageOf(map as unknown as Volume, geometry),
  };
}
