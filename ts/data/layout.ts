/** Puts the engine's values, one per analysed location, back into the geometry of the input. */
import { type NumericArray, product } from "./arrays.ts";
import type { Geometry, Image, Intent } from "./image.ts";

/** One value per location: an image for image input, and an array in column order for a table. */
export type ResultMap = Image | Float64Array;

/** A map as the engine returns it. */
export interface EngineMap {
  values: Float64Array;
  intent: Intent["name"] | "none";
  df: number[];
  /** Which of several data sets has its locations. */
  input: number;
}

export interface Layout {
  /** The position of each analysed location among all of the input's, ascending. */
  positions: Uint32Array;
  expand(map: EngineMap): ResultMap;
}

const SMALLEST_FLOAT32 = 1.2e-38;

/** Locations that were not analysed get a p of 1, and 0 in any other map. */
export function scatter<T extends Int32Array | Float32Array | Float64Array>(
  map: EngineMap,
  positions: Uint32Array,
  all: T,
): T {
  if (map.intent === "p") all.fill(1);
  for (let i = 0; i < positions.length; i++) all[positions[i]] = map.values[i];
  return all;
}

/** The narrowest type that files commonly hold and that loses nothing of importance. */
export function storageFor({ intent, values }: EngineMap, length: number): Int32Array | Float32Array | Float64Array {
  if (intent === "label") return new Int32Array(length);
  return intent === "p" && values.some((p) => p < SMALLEST_FLOAT32)
    ? new Float64Array(length)
    : new Float32Array(length);
}

export function imageLayout(geometry: Geometry, positions: Uint32Array): Layout {
  return {
    positions,
    expand: (map) => ({
      kind: "image",
      ...structuredClone(geometry),
      data: scatter(map, positions, storageFor(map, product(geometry.shape))),
      ...(map.intent !== "none" && { intent: { name: map.intent, df: map.df } }),
    }),
  };
}

export function columnLayout(columns: number, positions: Uint32Array): Layout {
  return { positions, expand: (map) => scatter(map, positions, new Float64Array(columns)) };
}

/** A map's numbers, whatever its geometry. */
export function valuesOf(map: ResultMap): NumericArray {
  return "kind" in map ? map.data : map;
}
