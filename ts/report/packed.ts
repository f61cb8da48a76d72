/** How a map travels inside a report: the agreement between the page and its viewer. */
import type { Affine } from "../data/affine.ts";
import type { Viewpoint } from "./mesh-view.ts";
import type { MapWords } from "./presentation.ts";

/** The id of an element with an array: all first bytes, then all second bytes and so on, gzipped, in base 64. */
export type ArrayId = string;

export interface PackedLayers {
  /** A byte per location. The other arrays have 16 bits for each location in the mask. */
  mask: ArrayId;
  values: ArrayId;
  /** One per test; without tests, one that is below 1 where the map is highlighted. */
  p: ArrayId[];
}

export interface PackedVolume extends PackedLayers {
  shape: number[];
  affine: Affine;
}

export interface PackedMesh extends PackedLayers {
  vertices: ArrayId;
  faces: ArrayId;
  structure?: string;
  views: (Viewpoint & { label: string })[];
}

/** A figure's `data-map`. It has a volume or meshes. */
export interface PackedMap extends MapWords {
  /** The largest finite magnitude. */
  largest: number;
  volume?: PackedVolume;
  meshes?: PackedMesh[];
}

const STEPS = 32767;

/** The steps are even in the square root, so that an outlier leaves the other values their digits. */
export const packValue = (value: number, largest: number): number =>
  Math.sign(value) * Math.round(STEPS * Math.sqrt(Math.min(1, Math.abs(value) / largest)));

export const unpackValue = (code: number, largest: number): number => Math.sign(code) * largest * (code / STEPS) ** 2;

const PER_DECADE = 900;
const POWERS = Array.from({ length: 76 }, (_, exponent) => 10 ** exponent);
/** The f32 nearest to a round p can lie this far above it. */
const SLACK = 1 - 1e-7;

/**
 * p's rank among the numbers of three digits, from 0 for 1 downwards, after rounding up. So p is at most such a number
 * exactly if its code is at least that number's.
 */
export function packP(p: number): number {
  if (!(p < 1)) return 0;
  const lowered = Math.max(p, 1e-70) * SLACK;
  const decade = Math.floor(-Math.log10(lowered));
  return PER_DECADE * decade + 1000 - Math.ceil(lowered * POWERS[decade + 3]);
}

export const unpackP = (code: number): number =>
  (1000 - (code % PER_DECADE)) / POWERS[Math.floor(code / PER_DECADE) + 3];
