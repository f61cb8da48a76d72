/** Turns stored bytes into values. Like every platform that runs WASM, this assumes a little-endian processor. */
import { bytesOf, type NumericArray } from "../../data/arrays.ts";
import { fileError } from "../../errors.ts";
import type { ImageHeader } from "./header.ts";

export function swapBytes(bytes: Uint8Array, width: number): void {
  for (let start = 0; start < bytes.length; start += width) {
    for (let low = start, high = start + width - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}

/** The array type that holds a file's values without loss. */
export function valueType({ type, scaling }: Pick<ImageHeader, "type" | "scaling">): {
  new (length: number): NumericArray;
  BYTES_PER_ELEMENT: number;
} {
  return scaling || type.BYTES_PER_ELEMENT === 8 ? Float64Array : (type as ReturnType<typeof valueType>);
}

/** The bytes in which a decoder of `length` values of any type has room. */
export const decoderBytes = (length: number): number => 16 * length;

/** Fill `bytes` with `length` stored values, then call `decode`. Both buffers are reused, and lie in `room` if it is given. */
export function voxelDecoder(
  header: Pick<ImageHeader, "type" | "scaling" | "littleEndian">,
  length: number,
  name: string,
  room?: ArrayBuffer,
): { bytes: Uint8Array; decode(): NumericArray } {
  const view = header.type as unknown as new (
    room: ArrayBuffer,
    start: number,
    length: number,
  ) => InstanceType<ImageHeader["type"]>;
  const stored = room ? new view(room, 8 * length, length) : new header.type(length);
  const isFinal = valueType(header) === header.type && !header.scaling;
  const values = isFinal ? (stored as NumericArray) : new Float64Array(room ?? new ArrayBuffer(8 * length), 0, length);
  const { slope, intercept } = header.scaling ?? { slope: 1, intercept: 0 };
  const isWideInteger = stored instanceof BigInt64Array || stored instanceof BigUint64Array;
  return {
    bytes: bytesOf(stored),
    decode() {
      if (!header.littleEndian) swapBytes(bytesOf(stored), stored.BYTES_PER_ELEMENT);
      if (isFinal) return values;
      for (let i = 0; i < length; i++) {
        const value = Number(stored[i]);
        if (isWideInteger && (stored[i] > 2 ** 53 || stored[i] < -(2 ** 53))) {
          throw fileError(
            name,
            `the integer ${stored[i]} is beyond 2⁵³ and cannot be held exactly.`,
            "UNSUPPORTED_FORMAT",
          );
        }
        values[i] = slope * value + intercept;
      }
      return values;
    },
  };
}
