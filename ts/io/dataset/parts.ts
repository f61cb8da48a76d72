/** Tells the engine where the analysed locations lie. */
import { type Affine, isInvertible } from "../../data/affine.ts";
import { placedModels } from "../../data/cifti.ts";
import type { Space } from "../../data/space.ts";
import type { Fitted } from "./meshes.ts";

/** `voxels` and `nodes` give each location's place. `edges` holds pairs of nodes, of which there are `size`. */
export type Part = { name?: string } & (
  | { grid: { shape: number[]; affine: Affine; voxels: Uint32Array } }
  | {
      mesh: { vertices: Float32Array; faces: Uint32Array; nodes: Uint32Array; onFaces?: boolean; areas?: Float64Array };
    }
  | { graph: { edges: Uint32Array; nodes: Uint32Array; size: number } }
);

/** What joins the locations, beyond what their file says. */
export interface Links {
  /** One for each sheet of the data. */
  surfaces: (Fitted | undefined)[];
  edges?: Uint32Array;
}

function meshPart({ mesh: { vertices, faces }, onFaces, areas }: Fitted, nodes: Uint32Array): Part {
  return { mesh: { vertices, faces, nodes, onFaces, areas } };
}

export function partsOf(space: Space, { surfaces, edges }: Links, positions: Uint32Array): Part[] {
  if (edges) return [{ graph: { edges, nodes: positions, size: space.length } }];
  if (space.kind !== "cifti") {
    if (surfaces[0]) return [meshPart(surfaces[0], positions)];
    if (space.kind !== "volume" || !isInvertible(space.geometry.affine)) return [];
    return [{ grid: { shape: space.geometry.shape, affine: space.geometry.affine, voxels: positions } }];
  }
  const { axis, across } = space;
  if (axis.type !== "brainModels" || across) return [];
  const remaining = [...surfaces];
  return placedModels(axis).flatMap(({ structure: name, indices, meshSize, offset }): Part[] => {
    const own = positions.filter((position) => position >= offset && position < offset + indices.length);
    const nodes = own.map((position) => indices[position - offset]);
    const surface = meshSize ? remaining.shift() : undefined;
    if (nodes.length === 0) return [];
    if (surface) return [{ name, ...meshPart(surface, nodes) }];
    if (!meshSize && axis.volume) return [{ name, grid: { ...axis.volume, voxels: nodes } }];
    // Without its mesh a cortex still gives the tables its name and vertex numbers.
    return [{ name, graph: { edges: new Uint32Array(), nodes, size: meshSize ?? 0 } }];
  });
}
