/** Opens any file or value that holds maps, so that they can be read one at a time. */
import { isNumericArray, type NumericArray, product } from "../../data/arrays.ts";
import { isSurfaceVector, spatialShape } from "../../data/image.ts";
import type { Located, Space } from "../../data/space.ts";
import { checkedSurfaceData, isSurfaceData, type SurfaceData, structureOfName } from "../../data/surface.ts";
import { fileError, VoxstatError, type Warning } from "../../errors.ts";
import type { Source } from "../../host/host.ts";
import { asImageFile, checkedImage, isImageValue } from "../image/in-memory.ts";
import { geometryOf, groupPairs, type ImageFile, openImage } from "../image/read.ts";
import { valueType } from "../image/voxels.ts";
import type { Inputs } from "../inputs.ts";
import { isFileInput, openSource } from "../source.ts";

export interface MapFile extends Located {
  /** The number of maps. */
  count: number;
  /** The type of their values. */
  type: unknown;
  sources: Source[];
  warnings?: Warning[];
  /** A list of vertices, which does not say how many more the mesh has. */
  isOpenEnded?: boolean;
  /** The array may be reused. */
  each(): AsyncIterable<NumericArray> | Iterable<NumericArray>;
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
  return heldMaps(name, { kind: "surface", length, structure, isCurv: format === "curv" }, data);
}

function imageMaps({ name, header, sources, blocks }: ImageFile): MapFile {
  if (header.isCifti) throw fileError(name, "this is a CIFTI matrix, not a volume.", "UNSUPPORTED_FORMAT");
  const [shape, beyondSpace] = [spatialShape(header.shape), header.shape.slice(3)];
  if (beyondSpace.filter((length) => length > 1).length > 1) {
    const cause = `its shape is ${header.shape.join(" × ")}, so it is unclear which dimension holds the subjects.`;
    throw fileError(name, `${cause} Split it into 3-D or 4-D files.`, "INVALID_DATA");
  }
  const length = product(shape);
  const geometry = geometryOf({ ...header, shape, format: header.format === "mgh" ? "mgh" : "nifti" });
  const space: Space =
    isSurfaceVector(shape) && (header.format === "mgh" || length > 10_000)
      ? { kind: "surface", length, geometry, structure: structureOfName(name) }
      : { kind: "volume", length, geometry };
  const [count, type] = [product(beyondSpace), valueType(header)];
  return { name, space, count, type, sources, warnings: header.warnings, each: () => blocks(length) };
}

async function openMapFile(source: Source): Promise<MapFile> {
  return imageMaps(await openImage(source));
}

async function openItem(item: unknown, label: string): Promise<Source | MapFile> {
  if (isFileInput(item)) return openSource(item, label);
  if (isSurfaceData(item)) return surfaceMaps(label, checkedSurfaceData(item, label));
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
  for (const item of groupPairs(opened)) {
    inputs.checkpoint();
    const file = "space" in item ? item : await openMapFile(item);
    if (file.space.length > MAX_MAP_LENGTH)
      throw fileError(file.name, `a map may have at most 2³⁰ values, not ${file.space.length}.`, "LIMIT_EXCEEDED");
    inputs.warn(...(file.warnings ?? []));
    files.push(file);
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
    const what = /mask/i.test(option) ? "a mask" : "the areas";
    throw fileError(file.name, `${what} must be one ${unit}, not ${file.count}.`, "INVALID_DATA");
  }
  const maps: NumericArray[] = [];
  for await (const map of file.each()) maps.push(map);
  return { name: file.name, space: file.space, isOpenEnded: file.isOpenEnded, values: maps[0] };
}
