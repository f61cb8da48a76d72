/** Reads the meshes of an analysis, and finds the one that each piece of the data lies on. */
import { placedModels } from "../../data/cifti.ts";
import { checkedMesh, hasSize, isMeshValue, type Mesh } from "../../data/mesh.ts";
import { describeSpace, isList, type Located, type Space, structureOf } from "../../data/space.ts";
import { structuresDiffer } from "../../data/surface.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import type { Source } from "../../host/host.ts";
import type { AreasInput, Inputs, MeshInput } from "../inputs.ts";
import { openSource } from "../source.ts";
import { groupExternals, loadMesh } from "../surface/read.ts";
import { isNumberList, type OneMap, readOneMap } from "./map-files.ts";

export interface Surface {
  name: string;
  mesh: Mesh;
  areas?: OneMap;
}

/** A surface as a piece of the data uses it. */
export interface Fitted {
  mesh: Mesh;
  onFaces: boolean;
  areas?: Float64Array;
}

/** A run of the data that needs a mesh of `size` vertices or, if it `mayBeFaces`, faces. */
interface Sheet {
  structure?: string;
  size: number;
  mayBeFaces: boolean;
}

export async function readSurfaces(option: string, input: MeshInput | undefined, inputs: Inputs): Promise<Surface[]> {
  const items = [input ?? []].flat();
  const opened: (Surface | Source)[] = [];
  for (const [i, item] of items.entries()) {
    const label = items.length > 1 ? `${option}[${i}]` : option;
    opened.push(isMeshValue(item) ? { name: label, mesh: checkedMesh(item, label) } : await openSource(item, label));
  }
  const surfaces: Surface[] = [];
  for (const item of groupExternals(opened)) {
    inputs.record(option, "mesh" in item ? [] : [item]);
    surfaces.push("mesh" in item ? item : { name: item.name, mesh: await loadMesh(item) });
  }
  return surfaces;
}

export async function withAreas(
  surfaces: Surface[],
  option: string,
  input: AreasInput | undefined,
  inputs: Inputs,
): Promise<Surface[]> {
  if (input === undefined) return surfaces;
  const items = Array.isArray(input) && !isNumberList(input) ? input : [input];
  if (items.length !== surfaces.length) {
    const counts = `there are ${items.length} for ${surfaces.length}`;
    throw new VoxstatError("INVALID_OPTION", `\`${option}\` needs one file per \`mesh\`, but ${counts}.`);
  }
  const all: Surface[] = [];
  for (const [i, surface] of surfaces.entries())
    all.push({ ...surface, areas: await readOneMap(option, items[i], inputs) });
  return all;
}

export function sheetsOf(space: Space): Sheet[] {
  if (space.kind === "cifti") {
    return placedModels(space.axis).flatMap(({ structure, meshSize }) =>
      meshSize && !space.across ? [{ structure, size: meshSize, mayBeFaces: false }] : [],
    );
  }
  // A short row of voxels may be either, and a mesh settles it.
  const isRow = space.kind === "volume" && space.geometry.shape[0] === space.length;
  return isList(space) || isRow ? [{ structure: structureOf(space), size: space.length, mayBeFaces: true }] : [];
}

function fit({ name, mesh, areas }: Surface, { structure, size, mayBeFaces }: Sheet, data: Located): Fitted {
  const refuse = (cause: string) => new VoxstatError("SIZE_MISMATCH", `The mesh ${name} ${cause}`);
  if (structuresDiffer(mesh.structure, structure))
    throw refuse(`is of ${mesh.structure}, but ${data.name} is of ${structure}. Give the mesh of ${structure}.`);
  const onFaces = mesh.vertices.length !== 3 * size;
  if (onFaces && !(mayBeFaces && hasSize(mesh, size))) {
    const needed = mayBeFaces ? `has ${size} values per map` : `needs ${size} vertices for ${structure}`;
    throw refuse(
      `has ${mesh.vertices.length / 3} vertices and ${mesh.faces.length / 3} faces, but ${data.name} ${needed}. Give the mesh that the data were sampled on.`,
    );
  }
  if (
    areas &&
    (areas.space.length !== size || structuresDiffer(structureOf(areas.space), mesh.structure ?? structure))
  ) {
    const nodes = `${size} ${onFaces ? "faces" : "vertices"}${mesh.structure ? ` of ${mesh.structure}` : ""}`;
    throw refuse(`needs areas for ${nodes}, but ${areas.name} is ${describeSpace(areas.space)}.`);
  }
  return { mesh: structure ? { ...mesh, structure } : mesh, onFaces, areas: areas && Float64Array.from(areas.values) };
}

/** For each sheet of the data its surface, if there is one: by structure where meshes state it, else by order. */
export function fitSurfaces(surfaces: Surface[], data: Located): (Fitted | undefined)[] {
  const sheets = sheetsOf(data.space);
  if (surfaces.length > sheets.length) {
    const names = surfaces.map(({ name }) => name).join(", ");
    const cause = `this is ${describeSpace(data.space)}, which takes ${["no mesh", "one mesh"][sheets.length] ?? `${sheets.length} meshes`}`;
    throw fileError(data.name, `${cause}, but was given ${names}.`, "SIZE_MISMATCH");
  }
  const named = sheets.map(({ structure }) => surfaces.find(({ mesh }) => structure && mesh.structure === structure));
  const rest = surfaces.filter((surface) => !named.includes(surface));
  return sheets.map((sheet, i) => {
    const surface = named[i] ?? rest.shift();
    return surface && fit(surface, sheet, data);
  });
}
