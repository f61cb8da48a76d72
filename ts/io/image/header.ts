/** What every image format's header comes down to. */
import type { ArrayType, NumericArray } from "../../data/arrays.ts";
import type { Geometry, Intent } from "../../data/image.ts";
import type { Warning } from "../../errors.ts";

export type StoredType = ArrayType<NumericArray | BigInt64Array | BigUint64Array>;

export interface ImageHeader extends Geometry {
  type: StoredType;
  littleEndian: boolean;
  /** Where the voxels start, in the uncompressed file that holds them. */
  dataOffset: number;
  /** Whether the voxels are in a separate `.img` file. */
  isPair: boolean;
  /** value = slope · stored + intercept. */
  scaling?: { slope: number; intercept: number };
  /** CIFTI holds a matrix, whose two sizes are then the shape. It is never a volume. */
  isCifti: boolean;
  extensions: { code: number; content: Uint8Array }[];
  intent?: Intent;
  tr?: number;
  warnings: Warning[];
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
