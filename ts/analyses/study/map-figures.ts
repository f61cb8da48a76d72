/** The pictures of a thresholded map. */
import { type NumericArray, product } from "../../data/arrays.ts";
import { type Cifti, placedModels } from "../../data/cifti.ts";
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import { hasSize, type Mesh } from "../../data/mesh.ts";
import { structuresDiffer } from "../../data/surface.ts";
import type { Block, MapWords, PaintedMesh } from "../../report/presentation.ts";

export interface Thresholded extends MapWords {
  map: ResultMap;
  mask: ResultMap;
  /** Non-zero where the map is significant. */
  highlight: Uint8Array;
  /** For each of `thresholds.tests`. */
  p: ResultMap[];
}

/** What a result knows of where its maps lie. */
export interface Geometries {
  mask: ResultMap;
  otherMasks?: ResultMap[];
  meshes?: Mesh[];
}

type Layers = Omit<PaintedMesh, "mesh">;
/** The mesh for so many values of a structure. */
type MeshFinder = (size: number, structure?: string) => Mesh | undefined;

/** Non-zero where p is at most `alpha`. */
export function passing(p: ResultMap, alpha: number): Uint8Array {
  // Maps may be f32, in which a p of exactly alpha can round upwards.
  const [values, limit] = [valuesOf(p), Math.max(alpha, Math.fround(alpha))];
  const flags = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) if (values[i] <= limit) flags[i] = 1;
  return flags;
}

export const passingCount = (p: ResultMap, alpha: number): number =>
  passing(p, alpha).reduce((sum, own) => sum + own, 0);

export function leastP(p: ResultMap): number {
  let least = 1;
  for (const own of valuesOf(p)) if (own < least) least = own;
  return least;
}

export function mapBlocks({ map, mask, highlight, p, ...words }: Thresholded, result: Geometries): Block[] {
  const layers = { values: valuesOf(map), mask: valuesOf(mask), highlight, p: p.map(valuesOf) };
  const input = [result.mask, ...(result.otherMasks ?? [])].indexOf(mask);
  const meshFor: MeshFinder = (size, structure) => {
    const fitting = (result.meshes ?? []).filter(
      (mesh) => hasSize(mesh, size) && !structuresDiffer(mesh.structure, structure),
    );
    return fitting[input] ?? fitting[0];
  };
  if ("kind" in map && map.kind === "cifti") return ciftiBlocks(map, layers, meshFor, words);
  const mesh = meshFor(layers.values.length, "structure" in map ? map.structure : undefined);
  if (mesh) return [{ type: "surfaces", meshes: [{ mesh, ...layers }], ...words }];
  return "shape" in map ? [{ type: "slices", image: map, mask: layers.mask, highlight, p: layers.p, ...words }] : [];
}

/** The cortices on their meshes, and all voxels in one volume. */
function ciftiBlocks({ maps, locations }: Cifti, layers: Layers, meshFor: MeshFinder, words: MapWords): Block[] {
  if (locations.type !== "brainModels" || maps.type !== "scalars") return [];
  const models = placedModels(locations);
  const spread = (size: number, chosen: typeof models): Layers => {
    const layer = (all: NumericArray): Float32Array => {
      const whole = new Float32Array(size);
      for (const { indices, offset } of chosen)
        for (const [i, index] of indices.entries()) whole[index] = all[offset + i];
      return whole;
    };
    return {
      values: layer(layers.values),
      mask: layer(layers.mask),
      highlight: layer(layers.highlight),
      p: layers.p?.map(layer),
    };
  };
  const meshes = models.flatMap((model) => {
    const mesh = model.meshSize && meshFor(model.meshSize, model.structure);
    return mesh
      ? [{ mesh: { ...mesh, structure: model.structure }, ...spread(mesh.vertices.length / 3, [model]) }]
      : [];
  });
  const blocks: Block[] = meshes.length > 0 ? [{ type: "surfaces", meshes, ...words }] : [];
  if (!locations.volume) return blocks;
  const { values, ...voxels } = spread(
    product(locations.volume.shape),
    models.filter(({ meshSize }) => !meshSize),
  );
  const image = { kind: "image" as const, ...locations.volume, data: values };
  return voxels.mask.some(Boolean) ? [...blocks, { type: "slices", image, ...voxels, ...words }] : blocks;
}
