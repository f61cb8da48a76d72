/** Values on the vertices or faces of a mesh, in memory. */
import { fileError } from "../errors.ts";
import { isNumericArray, type NumericArray } from "./arrays.ts";
import type { Intent } from "./image.ts";

/** What one value of a label map stands for. */
export interface Label {
  key: number;
  name: string;
  /** Red, green, blue and opacity, from 0 to 1. */
  colour: number[];
}

export interface SurfaceData {
  kind: "surface";
  /** The number of values in one map. */
  length: number;
  /** One map after another. */
  data: NumericArray;
  /** The file format that it came from. `writeResult` gives curv maps as curv, and all others as GIFTI. */
  format?: "gifti" | "curv" | "annot" | "label" | "mgh";
  /** The anatomical structure, such as `CortexLeft`, if it is known. */
  structure?: string;
  /** In a result: there is a value per face, not per vertex. */
  onFaces?: boolean;
  /** A name per map. */
  names?: string[];
  /** Present if the values are keys of labels. */
  labels?: Label[];
  intent?: Intent;
}

export function isSurfaceData(value: unknown): value is SurfaceData {
  return (value as SurfaceData | undefined)?.kind === "surface";
}

export function checkedSurfaceData(value: SurfaceData, name: string): SurfaceData {
  const { length, data } = value ?? {};
  if (
    !(isNumericArray(data) && Number.isInteger(length) && length > 0 && data.length > 0 && data.length % length === 0)
  )
    throw fileError(name, "surface data need a `length`, and a typed array `data` of whole maps.", "INVALID_DATA");
  return value;
}

/** The hemisphere that a file's name gives, as FreeSurfer, BIDS and the HCP write it, unless it gives both. */
export function structureOfName(path: string): string | undefined {
  const name = path.replace(/^.*[\\/]/, "");
  const [isLeft, isRight] = ["L", "R"].map((side) =>
    new RegExp(`(^|[._-])(${side.toLowerCase()}h|hemi-${side})[._-]|\\.${side}\\..*\\.gii$`).test(name),
  );
  if (isLeft === isRight) return undefined;
  return isLeft ? "CortexLeft" : "CortexRight";
}

/** Whether both structures are known, and differ. */
export function structuresDiffer(first: string | undefined, second: string | undefined): boolean {
  return first !== undefined && second !== undefined && first !== second;
}
