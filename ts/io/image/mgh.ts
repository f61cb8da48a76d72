/** FreeSurfer's MGH format, which is always big-endian. MGZ is the same, gzipped. */
import { affineOf, isInvertible, transform, voxelSizes } from "../../data/affine.ts";
import { bytesOf, product } from "../../data/arrays.ts";
import { type Image, isSurfaceVector, spatialShape } from "../../data/image.ts";
import { fileError } from "../../errors.ts";
import type { ByteReader } from "../source.ts";
import { type ImageHeader, viewOf } from "./header.ts";
import { swapBytes } from "./voxels.ts";

const HEADER_BYTES = 284;
const FOOTER_BYTES = 20;
const TYPES = new Map<number, ImageHeader["type"]>([
  [0, Uint8Array],
  [1, Int32Array],
  [3, Float32Array],
  [4, Int16Array],
  [10, Uint16Array],
]);
/** Spacing, direction cosines column by column, and centre, of FreeSurfer's default coronal volume. */
const DEFAULT_GEOMETRY = [1, 1, 1, -1, 0, 0, 0, 0, -1, 0, 1, 0, 0, 0, 0];

/** Newer FreeSurfer versions keep an intent in the version's second byte. */
export function isMgh(start: Uint8Array): boolean {
  return start.length >= 4 && start[0] === 0 && start[1] === 0 && start[3] === 1;
}

export async function readMghHeader(reader: ByteReader): Promise<ImageHeader> {
  const { name } = reader;
  const view = viewOf(await reader.read(HEADER_BYTES));
  if (view.byteLength < HEADER_BYTES)
    throw fileError(name, `the file ends after ${view.byteLength} bytes, inside its header.`);
  const sizes = [4, 8, 12, 16].map((offset) => view.getInt32(offset));
  if (sizes.some((size) => size < 1))
    throw fileError(name, `the MGH header is damaged: it gives the size ${sizes.join(" × ")}.`);
  const type = TYPES.get(view.getInt32(20));
  if (!type) throw fileError(name, `MGH data type ${view.getInt32(20)} is not supported.`, "UNSUPPORTED_FORMAT");

  const isSet = view.getInt16(28) !== 0;
  const geometry = isSet ? DEFAULT_GEOMETRY.map((_, i) => view.getFloat32(30 + 4 * i)) : DEFAULT_GEOMETRY;
  const linear = affineOf((row, column) => (column < 3 ? geometry[3 + 3 * column + row] * geometry[column] : 0));
  const middle = transform(
    linear,
    sizes.map((size) => size / 2),
  );
  const affine = affineOf((row, column) => (column < 3 ? linear[row][column] : geometry[12 + row] - middle[row]));
  const isUnknown = !(isSet && isInvertible(affine)) && !isSurfaceVector(sizes);
  return {
    format: "mgh",
    shape: sizes[3] > 1 ? sizes : sizes.slice(0, 3),
    affine,
    type,
    littleEndian: false,
    dataOffset: HEADER_BYTES,
    isPair: false,
    isCifti: false,
    extensions: [],
    warnings: isUnknown
      ? [
          {
            code: "ORIENTATION_GUESSED",
            message: `${name}: no usable orientation is stored, so positions in mm mean nothing.`,
          },
        ]
      : [],
  };
}

/** The TR in seconds, from the optional footer after the voxels. */
export function trOfMghFooter(footer: Uint8Array): number | undefined {
  const milliseconds = footer.length >= 4 ? viewOf(footer).getFloat32(0) : 0;
  return milliseconds > 0 ? milliseconds / 1000 : undefined;
}

/** Types that MGH lacks become f32. */
export function encodeMgh({ shape, affine, data, tr }: Image): Uint8Array {
  const code = [...TYPES].find(([, type]) => data instanceof type)?.[0];
  const values = code === undefined ? Float32Array.from(data) : data;
  const bytes = new Uint8Array(HEADER_BYTES + values.byteLength + FOOTER_BYTES);
  const view = viewOf(bytes);
  for (const [i, value] of [1, ...spatialShape(shape), product(shape.slice(3)), code ?? 3].entries())
    view.setInt32(4 * i, value);
  view.setInt16(28, 1);
  const spacing = voxelSizes(affine);
  const cosines = spacing.flatMap((size, column) => [0, 1, 2].map((row) => (size ? affine[row][column] / size : 0)));
  const centre = transform(
    affine,
    spatialShape(shape).map((size) => size / 2),
  );
  for (const [i, value] of [...spacing, ...cosines, ...centre].entries()) view.setFloat32(30 + 4 * i, value);
  bytes.set(bytesOf(values), HEADER_BYTES);
  swapBytes(bytes.subarray(HEADER_BYTES, -FOOTER_BYTES), values.BYTES_PER_ELEMENT);
  view.setFloat32(bytes.length - FOOTER_BYTES, 1000 * (tr ?? 0));
  return bytes;
}
