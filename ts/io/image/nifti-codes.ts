/** The numbers by which NIfTI names data types, intents and units. */
import type { Intent } from "../../data/image.ts";
import type { StoredType } from "./header.ts";

export const DATA_TYPES = new Map<number, StoredType>([
  [2, Uint8Array],
  [4, Int16Array],
  [8, Int32Array],
  [16, Float32Array],
  [64, Float64Array],
  [256, Int8Array],
  [512, Uint16Array],
  [768, Uint32Array],
  [1024, BigInt64Array],
  [1280, BigUint64Array],
]);

export const REFUSED_TYPES: Record<number, string> = {
  1: "1-bit",
  32: "complex",
  128: "RGB",
  1536: "128-bit floating-point",
  1792: "complex",
  2048: "complex",
  2304: "RGBA",
};

export const INTENTS: { name: Intent["name"]; code: number; parameters: number }[] = [
  { name: "t", code: 3, parameters: 1 },
  { name: "F", code: 4, parameters: 2 },
  { name: "z", code: 5, parameters: 0 },
  { name: "p", code: 22, parameters: 0 },
  { name: "label", code: 1002, parameters: 0 },
];

export const MILLIMETRES = 2;
export const SECONDS = 8;
export const MM_PER_UNIT: Record<number, number> = { 1: 1000, 3: 0.001 };
export const SECONDS_PER_UNIT: Record<number, number> = { 0: 1, 8: 1, 16: 1e-3, 24: 1e-6 };
