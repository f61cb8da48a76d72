/** Triangle meshes in memory. */
import { fileError } from "../errors.ts";
import { isNumericArray } from "./arrays.ts";

export interface Mesh {
  kind: "mesh";
  /** x, y and z of each vertex, in mm. */
  vertices: Float32Array;
  /** Three vertex indices, from 0, per triangle. */
  faces: Uint32Array;
  /** The anatomical structure, such as `CortexLeft`, if it is known. */
  structure?: string;
}

/** A `Mesh`, or its numbers in any kind of array. */
export interface MeshValue {
  vertices: ArrayLike<number>;
  faces: ArrayLike<number>;
  structure?: string;
}

export function isMeshValue(value: unknown): value is MeshValue {
  return typeof value === "object" && value !== null && "vertices" in value && "faces" in value;
}

/** Whether it has so many vertices, or faces. */
export function hasSize({ vertices, faces }: Mesh, size: number): boolean {
  return vertices.length === 3 * size || faces.length === 3 * size;
}

export function checkedMesh(value: MeshValue, name: string): Mesh {
  const refuse = (cause: string) => fileError(name, cause, "INVALID_DATA");
  const isTriples = (list: unknown): boolean =>
    (Array.isArray(list) || isNumericArray(list)) && list.length % 3 === 0 && typeof list[0] === "number";
  if (!isMeshValue(value) || !isTriples(value.vertices) || !isTriples(value.faces))
    throw refuse("a mesh needs `vertices` and `faces`, each a flat array with three numbers per item.");
  const [vertices, faces] = [Float32Array.from(value.vertices), Uint32Array.from(value.faces)];
  const lost = vertices.findIndex((coordinate) => !Number.isFinite(coordinate));
  if (lost >= 0) throw refuse(`vertex ${Math.floor(lost / 3)} has no finite position.`);
  const count = vertices.length / 3;
  const stray = faces.findIndex((vertex, i) => vertex >= count || vertex !== value.faces[i]);
  if (stray >= 0) {
    throw refuse(
      `triangle ${Math.floor(stray / 3)} names vertex ${value.faces[stray]}, but the vertices run from 0 to ${count - 1}.`,
    );
  }
  return { kind: "mesh", vertices, faces, ...(value.structure && { structure: value.structure }) };
}
