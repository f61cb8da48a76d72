/** CIFTI-2 matrices in memory. */
import { fileError } from "../errors.ts";
import type { Affine } from "./affine.ts";
import { isNumericArray, type NumericArray } from "./arrays.ts";
import type { Intent } from "./image.ts";
import type { Label } from "./surface.ts";

export interface CiftiVolume {
  shape: number[];
  affine: Affine;
}

/** A run of greyordinates in one structure, such as `CortexLeft` or `ThalamusRight`. */
export interface BrainModel {
  structure: string;
  /** The vertex of each greyordinate or, without `meshSize`, its voxel as i + nx·(j + ny·k). */
  indices: Uint32Array;
  /** On a surface: the number of vertices of the whole mesh. */
  meshSize?: number;
}

export interface Parcel {
  name: string;
  /** Its vertices on each surface, and its voxels under an empty `structure`. */
  models: BrainModel[];
}

/** What the positions along one side of the matrix are. */
export type CiftiAxis =
  | { type: "brainModels"; models: BrainModel[]; volume?: CiftiVolume }
  | { type: "parcels"; parcels: Parcel[]; volume?: CiftiVolume }
  | { type: "scalars"; names: string[] }
  | { type: "labels"; names: string[]; labels: Label[][] }
  | { type: "series"; length: number; start: number; step: number; unit: string };

export interface Cifti {
  kind: "cifti";
  /** The file's first dimension: named maps, time points, or the other end of a connection. */
  maps: CiftiAxis;
  /** Its second: greyordinates or parcels. */
  locations: CiftiAxis;
  /** One map after another, which is the transpose of the file's order. */
  data: NumericArray;
  intent?: Intent;
}

export function isCifti(value: unknown): value is Cifti {
  return (value as Cifti | undefined)?.kind === "cifti";
}

export function isSpatial({ type }: CiftiAxis): boolean {
  return type === "brainModels" || type === "parcels";
}

export function lengthOf(axis: CiftiAxis): number {
  if (axis.type === "brainModels") return axis.models.reduce((count, { indices }) => count + indices.length, 0);
  if (axis.type === "parcels") return axis.parcels.length;
  return axis.type === "series" ? axis.length : axis.names.length;
}

/** The brain models, each with the position of its first greyordinate. None for another kind of axis. */
export function placedModels(axis: CiftiAxis): (BrainModel & { offset: number })[] {
  let end = 0;
  return (axis.type === "brainModels" ? axis.models : []).map((model) => {
    end += model.indices.length;
    return { ...model, offset: end - model.indices.length };
  });
}

const AXIS_LISTS = { brainModels: "models", parcels: "parcels", scalars: "names", labels: "labels" };

export function checkedCifti(value: Cifti, name: string): Cifti {
  const isAxis = (axis: CiftiAxis | undefined): boolean =>
    axis?.type === "series" || (axis !== undefined && Array.isArray(Reflect.get(axis, AXIS_LISTS[axis.type])));
  if (!isAxis(value?.maps) || !isAxis(value.locations))
    throw fileError(name, "a CIFTI matrix needs the axes `maps` and `locations`.", "INVALID_DATA");
  const [maps, locations] = [value.maps, value.locations].map(lengthOf);
  if (!isNumericArray(value.data) || value.data.length !== maps * locations || value.data.length === 0)
    throw fileError(name, `\`data\` must be a typed array of ${maps} × ${locations} numbers.`, "INVALID_DATA");
  return value;
}
