/** Opens any file or value that holds maps, so that they can be read one at a time. */
import { isNumericArray, type NumericArray, product } from "../../data/arrays.ts";
import { type Cifti, checkedCifti, isCifti, isSpatial, lengthOf } from "../../data/cifti.ts";
import { holdsSurfaceData, type Intent, spatialShape } from "../../data/image.ts";
import { assertSameSpace, type Located, type Space } from "../../data/space.ts";
import { checkedSurfaceData, isSurfaceData, type SurfaceData, structureOfName } from "../../data/surface.ts";
import { fileError, VoxstatError, type Warning } from "../../errors.ts";
import type { Source } from "../../host/host.ts";
import { asImageFile, checkedImage, isImageValue } from "../image/in-memory.ts";
import { geometryOf, groupPairs, type ImageFile, isImageSource, openImage } from "../image/read.ts";
import { valueType } from "../image/voxels.ts";
import type { Inputs } from "../inputs.ts";
import { readMatrix } from "../matrix-file.ts";
import { isFileInput, openSource, withReader } from "../source.ts";
import { openCifti } from "../surface/cifti.ts";
import { surfaceFormatOf } from "../surface/detect.ts";
import { openGifti } from "../surface/gifti.ts";
import { groupExternals, loadSurfaceData } from "../surface/read.ts";

export interface MapFile extends Located {
  /** The number of maps. */
  count: number;
  /** The type of their values. */
  type: unknown;
  sources: Source[];
  warnings?: Warning[];
  /** What an image's header says that its values are. */
  intent?: Intent;
  /** Seconds between maps, as the header states it. */
  tr?: number;
  /** A list of vertices, which does not say how many more the mesh has. */
  isOpenEnded?: boolean;
  /** The array may be reused, and may lie in `room`, which has `decoderBytes` for a map. */
  each(room?: ArrayBuffer): AsyncIterable<NumericArray> | Iterable<NumericArray>;
}

const MAX_MAP_LENGTH = 2 ** 30;

/** Maps that lie one after another in an array. */
export function heldMaps(name: string, space: Space, data: NumericArray): MapFile {
  const count = data.length / space.length;
  const each = () => Array.from({ length: count }, (_, i) => data.subarray(i * space.length, (i + 1) * space.length));
  return { name, space, count, type: data.constructor, sources: [], each };
}

export function isNumberList(value: unknown): value is ArrayLike<number> {
  return isNumericArray(value) ? !isFileInput(value) : Array.isArray(value) && typeof value[0] === "number";
}

function surfaceMaps(name: string, { length, structure, format, data }: SurfaceData): MapFile {
  // An annotation's −1 is the lack of a label.
  const values = format === "annot" ? Float32Array.from(data, (key) => (key < 0 ? Number.NaN : key)) : data;
  const maps = heldMaps(name, { kind: "surface", length, structure, isCurv: format === "curv" }, values);
  return { ...maps, isOpenEnded: format === "label" };
}

/** A matrix of connections is one subject's map. */
function ciftiSpace(name: string, { maps, locations }: Pick<Cifti, "maps" | "locations">): Space {
  if (!isSpatial(locations))
    throw fileError(
      name,
      `the rows of this CIFTI file are ${locations.type}, not greyordinates or parcels.`,
      "INVALID_DATA",
    );
  const space = { kind: "cifti", axis: locations, length: lengthOf(locations) } as const;
  return isSpatial(maps) ? { ...space, across: maps, length: space.length * lengthOf(maps) } : space;
}

const trOf = (maps: Cifti["maps"]): number | undefined =>
  maps.type === "series" && /^second/i.test(maps.unit) ? maps.step : undefined;

function ciftiMaps(image: ImageFile): MapFile {
  const [{ name, header, sources }, { each, ...axes }] = [image, openCifti(image)];
  const space = ciftiSpace(name, axes);
  const [count, together] = [product(header.shape) / space.length, space.length / lengthOf(axes.locations)];
  return {
    name,
    space,
    count,
    type: valueType(header),
    sources,
    warnings: header.warnings,
    tr: trOf(axes.maps),
    each: () => each(together),
  };
}

async function giftiMaps(source: Source): Promise<MapFile> {
  const { length, structure, count, type, sources, each } = await openGifti(source);
  async function* maps(): AsyncGenerator<NumericArray> {
    for await (const { values } of each()) yield values;
  }
  return { name: source.name, space: { kind: "surface", length, structure }, count, type, sources, each: maps };
}

/** These are small and hold one map. They are read again when needed, so that a list of them takes no memory. */
async function freesurferMaps(source: Source): Promise<MapFile> {
  const read = async (): Promise<MapFile> => surfaceMaps(source.name, await loadSurfaceData(source));
  async function* each(): AsyncGenerator<NumericArray> {
    yield* (await read()).each();
  }
  return { ...(await read()), sources: [source], each };
}

/** One row or column of numbers. */
async function textMap(source: Source): Promise<MapFile> {
  const { columns, values } = await readMatrix(source);
  const length = columns === 1 ? values.length : columns;
  return { ...heldMaps(source.name, { kind: "columns", length }, values), sources: [source] };
}

function imageMaps({ name, header, sources, blocks }: ImageFile): MapFile {
  const [shape, beyondSpace] = [spatialShape(header.shape), header.shape.slice(3)];
  if (beyondSpace.filter((length) => length > 1).length > 1) {
    const cause = `its shape is ${header.shape.join(" × ")}, so it is unclear which dimension holds the subjects.`;
    throw fileError(name, `${cause} Split it into 3-D or 4-D files.`, "INVALID_DATA");
  }
  const length = product(shape);
  const geometry = geometryOf({ ...header, shape, format: header.format === "mgh" ? "mgh" : "nifti" });
  const space: Space = holdsSurfaceData(geometry)
    ? { kind: "surface", length, geometry, structure: structureOfName(name) }
    : { kind: "volume", length, geometry };
  const [count, type] = [product(beyondSpace), valueType(header)];
  const { warnings, intent, tr } = header;
  return { name, space, count, type, sources, warnings, intent, tr, each: (room) => blocks(length, room) };
}

async function openMapFile(source: Source): Promise<MapFile> {
  const format = await surfaceFormatOf(source);
  if (format) return format === "gifti" ? giftiMaps(source) : freesurferMaps(source);
  if (await isImageSource(source)) {
    const image = await openImage(source);
    return image.header.isCifti ? ciftiMaps(image) : imageMaps(image);
  }
  const start = new TextDecoder().decode(await withReader(source, (reader) => reader.read(16)));
  if (/^[\s\d.,;eE+-]+$/.test(start)) return textMap(source);
  const cause = "this is not a NIfTI, Analyze or MGH image, nor a GIFTI, CIFTI or FreeSurfer file.";
  throw fileError(source.name, cause, "UNSUPPORTED_FORMAT");
}

async function openItem(item: unknown, label: string): Promise<Source | MapFile> {
  if (isFileInput(item)) return openSource(item, label);
  if (isSurfaceData(item)) return surfaceMaps(label, checkedSurfaceData(item, label));
  if (isCifti(item))
    return { ...heldMaps(label, ciftiSpace(label, checkedCifti(item, label)), item.data), tr: trOf(item.maps) };
  if (isImageValue(item)) return imageMaps(asImageFile(checkedImage(item, label), label));
  throw new VoxstatError(
    "INVALID_OPTION",
    `\`${label}\` must be a path, a File, bytes, an image, surface data, a CIFTI matrix, or a list of these.`,
  );
}

/** Opens and records what was given for `option`. `label` names the values that have no name of their own. */
export async function openMapFiles(option: string, input: unknown, inputs: Inputs, label = option): Promise<MapFile[]> {
  const items = Array.isArray(input) && input.length > 0 ? input : [input];
  const opened: (Source | MapFile)[] = [];
  for (const [i, item] of items.entries())
    opened.push(await openItem(item, items.length > 1 ? `${label}[${i}]` : label));
  const files: MapFile[] = [];
  for (const item of groupExternals(groupPairs(opened))) {
    inputs.checkpoint();
    const file = "space" in item ? item : await openMapFile(item);
    if (file.space.length > MAX_MAP_LENGTH)
      throw fileError(file.name, `a map may have at most 2³⁰ values, not ${file.space.length}.`, "LIMIT_EXCEEDED");
    inputs.warn(...(file.warnings ?? []));
    const [first = file] = files;
    if (first !== file) assertSameSpace(first, file, "All subjects must have the same locations.");
    // One copy of the brain models serves all files.
    files.push({ ...file, space: first.space });
  }
  inputs.record(
    option,
    files.flatMap(({ sources }) => sources),
  );
  return files;
}

/** A mask, or areas. */
export interface OneMap extends Located {
  values: NumericArray;
  isOpenEnded?: boolean;
}

export async function readOneMap(option: string, input: unknown, inputs: Inputs, label = option): Promise<OneMap> {
  if (isNumberList(input)) {
    inputs.record(option);
    return { name: label, space: { kind: "columns", length: input.length }, values: Float64Array.from(input) };
  }
  const [file, ...others] = await openMapFiles(option, input, inputs, label);
  if (others.length > 0) throw fileError(label, `give one image, not ${others.length + 1}.`, "INVALID_OPTION");
  if (file.count > 1) {
    const unit = file.space.kind === "volume" ? "volume" : "map";
    const what = /mask/i.test(option) ? "a mask" : /areas/i.test(option) ? "the areas" : `\`${option}\``;
    throw fileError(file.name, `${what} must be one ${unit}, not ${file.count}.`, "INVALID_DATA");
  }
  const maps: NumericArray[] = [];
  for await (const map of file.each()) maps.push(map);
  return { name: file.name, space: file.space, isOpenEnded: file.isOpenEnded, values: maps[0] };
}
