/** Gives each input of a permutation GLM its mask, and its meshes or graph. */
import { hasSize } from "../../data/mesh.ts";
import { isList, type Located } from "../../data/space.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import type { PermutationGlmOptions } from "../../generated/types.ts";
import { edgesOf } from "../../io/dataset/adjacency.ts";
import type { Measure } from "../../io/dataset/load.ts";
import { type OneMap, readOneMap } from "../../io/dataset/map-files.ts";
import { fitsList } from "../../io/dataset/masks.ts";
import { fitSurfaces, readSurfaces, type Surface, sheetsOf, withAreas } from "../../io/dataset/meshes.ts";
import type { Stack } from "../../io/dataset/stack.ts";
import type { Inputs } from "../../io/inputs.ts";

type Options = PermutationGlmOptions;

export async function measuresOf(stacks: Stack[], options: Options, inputs: Inputs): Promise<Measure[]> {
  for (const option of ["otherMasks", "otherMeshes", "otherAreas"] as const) {
    if (options[option] !== undefined && stacks.length === 1)
      throw new VoxstatError("INVALID_OPTION", `\`${option}\` needs \`otherData\`.`);
  }
  const masks = await masksOf(stacks, options, inputs);
  const surfaces = await surfacesOf(stacks, options, inputs);
  const measures = stacks.map((stack, i) => ({ stack, mask: masks[i], surfaces: fitSurfaces(surfaces[i], stack) }));
  const linked = await withAdjacency(measures, options, inputs);
  if (options.tfce || options.clusterThreshold || options.clusterThresholdF) linked.forEach(assertHasMeshes);
  return linked;
}

/** Which inputs an option of `data` serves: those that it suits. If it suits none, `data` gets it and will say why. */
function served<T>(items: T[], suits: (item: T) => boolean): boolean[] {
  return items.some(suits) ? items.map(suits) : items.map((_, i) => i === 0);
}

async function masksOf(stacks: Stack[], options: Options, inputs: Inputs): Promise<(OneMap | undefined)[]> {
  const mask = options.mask === undefined ? undefined : await readOneMap("mask", options.mask, inputs);
  if (options.otherMasks === undefined) {
    const suits = (stack: Stack): boolean => stack.space.kind !== "columns" || (!!mask && fitsList(mask, stack));
    return served(stacks, suits).map((isServed) => (isServed ? mask : undefined));
  }
  const given = [options.otherMasks].flat(1);
  if (given.length !== stacks.length - 1) {
    const counts = `there are ${given.length} for ${stacks.length - 1}`;
    throw new VoxstatError("INVALID_OPTION", `\`otherMasks\` needs a mask for each of \`otherData\`, but ${counts}.`);
  }
  const masks = [mask];
  for (const [i, item] of given.entries()) {
    if (item === null) inputs.record("otherMasks");
    masks.push(item === null ? undefined : await readOneMap("otherMasks", item, inputs, `otherMasks[${i}]`));
  }
  return masks;
}

async function surfacesOf(stacks: Stack[], options: Options, inputs: Inputs): Promise<Surface[][]> {
  const own = await withAreas(await readSurfaces("mesh", options.mesh, inputs), "areas", options.areas, inputs);
  const suits = ({ space }: Located): boolean =>
    space.kind === "columns" ? own.some(({ mesh }) => hasSize(mesh, space.length)) : sheetsOf(space).length > 0;
  const shared = served(stacks, suits).map((isServed) => (isServed ? own : []));
  if (options.otherMeshes === undefined && options.otherAreas === undefined) return shared;

  const isShared = options.otherMeshes === undefined;
  const meshes = isShared ? shared.slice(1).flat() : await readSurfaces("otherMeshes", options.otherMeshes, inputs);
  const others = [...(await withAreas(meshes, "otherAreas", options.otherAreas, inputs))];
  const counts = isShared ? shared.slice(1).map(({ length }) => length) : meshCounts(stacks.slice(1), others.length);
  return [isShared ? shared[0] : own, ...counts.map((count) => others.splice(0, count))];
}

/** How many of `otherMeshes` each input takes. Tables take one only if there are enough for that. */
function meshCounts(stacks: Stack[], given: number): number[] {
  const all = stacks.map(({ space }) => sheetsOf(space).length);
  const withoutTables = all.map((count, i) => (stacks[i].space.kind === "columns" ? 0 : count));
  const total = (counts: number[]): number => counts.reduce((sum, count) => sum + count, 0);
  const counts = [all, withoutTables].find((counts) => total(counts) === given);
  if (counts) return counts;
  const cause = `needs a mesh for each surface in \`otherData\`, but there are ${given} for ${total(all)}`;
  throw new VoxstatError("INVALID_OPTION", `\`otherMeshes\` ${cause}.`);
}

async function withAdjacency(measures: Measure[], options: Options, inputs: Inputs): Promise<Measure[]> {
  const matrix = await inputs.matrix("adjacency", options.adjacency);
  if (!matrix) return measures;
  const takesGraph = ({ stack: { space }, surfaces }: Measure): boolean =>
    !surfaces[0] && (isList(space) || (space.kind === "cifti" && space.axis.type === "parcels"));
  if (!measures.some(takesGraph))
    throw new VoxstatError(
      "INVALID_OPTION",
      "`adjacency` is for tables and parcels. Voxels and meshes have their own.",
    );
  const name = typeof options.adjacency === "string" ? options.adjacency : "`adjacency`";
  return measures.map((one) => (takesGraph(one) ? { ...one, edges: edgesOf(matrix, name, one.stack) } : one));
}

function assertHasMeshes({ stack, surfaces, edges }: Measure): void {
  if (edges || stack.space.kind === "columns" || stack.space.kind === "volume") return;
  const bare = sheetsOf(stack.space).filter((_, i) => !surfaces[i]);
  if (bare.length === 0) return;
  const what = bare.map(({ structure }) => structure ?? "these data").join(" and ");
  throw fileError(
    stack.name,
    `peaks, TFCE and clusters need the surface of ${what}. Give it as \`mesh\`.`,
    "INVALID_OPTION",
  );
}
