/** The small real matrices in a MATLAB file of version 4 to 7, as SPM writes beside Analyze images. */
import { unzlibSync } from "fflate";
import { viewOf } from "./image/header.ts";

type Getter =
  "getInt8" | "getUint8" | "getInt16" | "getUint16" | "getInt32" | "getUint32" | "getFloat32" | "getFloat64";

const VERSION_4_TYPES: Getter[] = ["getFloat64", "getFloat32", "getInt32", "getInt16", "getUint16", "getUint8"];
const VERSION_5_TYPES: Record<number, Getter> = {
  1: "getInt8",
  2: "getUint8",
  3: "getInt16",
  4: "getUint16",
  5: "getInt32",
  6: "getUint32",
  7: "getFloat32",
  9: "getFloat64",
};
const [MATRIX, COMPRESSED] = [14, 15];
const MAX_INFLATED_BYTES = 1 << 20;

const widthOf = (getter: Getter): number => Number(getter.replace(/\D/g, "")) / 8;
const nameOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).split("\0")[0];

function numbers(bytes: Uint8Array, getter: Getter, little: boolean): number[] {
  const [view, width] = [viewOf(bytes), widthOf(getter)];
  return Array.from({ length: Math.floor(bytes.length / width) }, (_, i) => view[getter](i * width, little));
}

/** Each matrix's values, column by column. Throws on a file that is not one. */
export function readMatlabMatrices(bytes: Uint8Array): Map<string, number[]> {
  return new Map(
    bytes.subarray(0, 4).includes(0) ? version4(bytes) : version5(bytes.subarray(128), bytes[126] === 0x49),
  );
}

function* version4(bytes: Uint8Array): Generator<[string, number[]]> {
  const little = viewOf(bytes).getUint32(0, true) < 1000;
  for (let at = 0; at + 20 <= bytes.length; ) {
    const [type, rows, columns, isComplex, nameLength] = numbers(bytes.subarray(at, at + 20), "getUint32", little);
    const getter = VERSION_4_TYPES[Math.floor(type / 10) % 10];
    const [start, length] = [at + 20 + nameLength, rows * columns * widthOf(getter)];
    yield [nameOf(bytes.subarray(at + 20, start)), numbers(bytes.subarray(start, start + length), getter, little)];
    at = start + length * (isComplex ? 2 : 1);
  }
}

function* elements(bytes: Uint8Array, little: boolean): Generator<{ type: number; content: Uint8Array }> {
  for (let at = 0; at + 8 <= bytes.length; ) {
    const [tag, length] = numbers(bytes.subarray(at, at + 8), "getUint32", little);
    // An element of up to 4 bytes keeps its length in the upper half of its tag.
    const short = tag >>> 16;
    yield {
      type: tag & 0xffff,
      content: short ? bytes.subarray(at + 4, at + 4 + short) : bytes.subarray(at + 8, at + 8 + length),
    };
    at += short ? 8 : 8 + (tag === COMPRESSED ? length : Math.ceil(length / 8) * 8);
  }
}

function* version5(bytes: Uint8Array, little: boolean): Generator<[string, number[]]> {
  for (const stored of elements(bytes, little)) {
    const inflate = (): Uint8Array => unzlibSync(stored.content, { out: new Uint8Array(MAX_INFLATED_BYTES) });
    const [element] = stored.type === COMPRESSED ? elements(inflate(), little) : [stored];
    if (element.type !== MATRIX) continue;
    const [, , name, real] = elements(element.content, little);
    const getter = real && VERSION_5_TYPES[real.type];
    if (getter) yield [nameOf(name.content), numbers(real.content, getter, little)];
  }
}
