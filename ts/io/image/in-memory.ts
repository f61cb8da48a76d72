/** Images that the caller holds in memory. */
import { type Affine, IDENTITY } from "../../data/affine.ts";
import { isNumericArray, type NumericArray, product } from "../../data/arrays.ts";
import type { Image } from "../../data/image.ts";
import { fileError } from "../../errors.ts";
import type { StoredType } from "./header.ts";
import type { ImageFile } from "./read.ts";

/** An `Image`, or just its values and shape. The default affine has 1 mm voxels. */
export interface ImageValue extends Partial<Omit<Image, "data">> {
  shape: number[];
  data: NumericArray | number[];
}

export function isImageValue(value: unknown): value is ImageValue {
  return typeof value === "object" && value !== null && "shape" in value && "data" in value;
}

function isAffine(value: unknown): value is Affine {
  const isRow = (row: unknown): boolean => Array.isArray(row) && row.length === 4 && row.every(Number.isFinite);
  return Array.isArray(value) && value.length === 4 && value.every(isRow);
}

export function checkedImage(value: ImageValue, name: string): Image {
  const refuse = (cause: string) => fileError(name, cause, "INVALID_DATA");
  if (!isImageValue(value)) throw refuse("an image in memory needs `shape` and `data`.");
  const { shape, affine = IDENTITY } = value;
  const data = Array.isArray(value.data) ? Float64Array.from(value.data, (cell) => cell ?? Number.NaN) : value.data;
  if (
    !Array.isArray(shape) ||
    !shape[0] ||
    shape.length > 7 ||
    !shape.every((size) => Number.isInteger(size) && size > 0)
  ) {
    throw refuse("`shape` must list 1 to 7 positive whole numbers.");
  }
  if (!isNumericArray(data) || data.length !== product(shape)) {
    throw refuse(`\`data\` must be an array of ${product(shape)} numbers, for the shape ${shape.join(" × ")}.`);
  }
  if (!isAffine(affine)) throw refuse("`affine` must be four rows of four finite numbers.");
  return { ...value, kind: "image", affine, data };
}

/** Lets an image in memory be read like a file. */
export function asImageFile(image: Image, name: string): ImageFile {
  const stored = { type: image.data.constructor as StoredType, littleEndian: true, dataOffset: 0, isPair: false };
  return {
    name,
    header: { ...image, ...stored, isCifti: false, extensions: [], warnings: [] },
    sources: [],
    async *blocks(length) {
      for (let start = 0; start < image.data.length; start += length) yield image.data.subarray(start, start + length);
    },
  };
}
