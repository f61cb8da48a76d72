/** Which positions of the data lie inside a mask. */
import { placedModels } from "../../data/cifti.ts";
import { assertSameSpace, assertSameVolume, isList, type Located, spaceMismatch } from "../../data/space.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import type { OneMap } from "./map-files.ts";
import { indicesWhere } from "./masking.ts";

const ADVICE = "A mask must have the data's locations.";

/** NaN is outside. */
const isInside = (value: number): boolean => Math.abs(value) > 0;

/** The mask as it would be if it knew how many values the data have. */
function stretched(mask: OneMap, { space }: Located): OneMap {
  return mask.isOpenEnded && mask.space.length < space.length
    ? { ...mask, space: { ...mask.space, length: space.length } }
    : mask;
}

export function fitsList(mask: OneMap, data: Located): boolean {
  return isList(mask.space) && stretched(mask, data).space.length === data.space.length;
}

/** Atlases often include the medial wall where data do not, so greyordinates are matched by vertex and voxel. */
function insideModels(mask: OneMap, data: Located): Uint32Array | undefined {
  const [own, theirs] = [mask, data].map(({ space }) =>
    space.kind === "cifti" && !space.across ? placedModels(space.axis) : [],
  );
  if (own.length === 0 || theirs.length === 0) return undefined;
  assertSameVolume(data, mask);
  const inside = new Uint8Array(data.space.length);
  for (const { structure, meshSize, indices, offset } of theirs) {
    for (const model of own.filter((model) => (meshSize ? model.structure === structure : !model.meshSize))) {
      if (model.meshSize !== meshSize) throw spaceMismatch(data, mask, `Their meshes of ${structure} differ.`);
      const chosen = new Set(model.indices.filter((_, i) => isInside(mask.values[model.offset + i])));
      for (let i = 0; i < indices.length; i++) if (chosen.has(indices[i])) inside[offset + i] = 1;
    }
  }
  return indicesWhere(inside, isInside);
}

export function positionsInside(mask: OneMap, data: Located): Uint32Array {
  if (data.space.kind === "columns" && mask.space.kind === "volume")
    throw new VoxstatError("INVALID_OPTION", `The mask ${mask.name} is for images, and ${data.name} is a table.`);
  let positions = insideModels(mask, data);
  if (!positions) {
    const isPlainList = mask.space.kind === "columns" && mask.space.length === data.space.length;
    if (!isPlainList) assertSameSpace(data, stretched(mask, data), ADVICE);
    positions = indicesWhere(mask.values, isInside);
  }
  if (positions.length > 0) return positions;
  const unit = data.space.kind === "volume" ? "voxel" : "value";
  throw fileError(mask.name, `the mask is empty: every ${unit} is 0 or NaN.`, "EMPTY_MASK");
}

/** The positions that all masks hold, or nothing if there is no mask. */
export function commonPositions(masks: Uint32Array[]): Uint32Array | undefined {
  const [first, ...others] = masks;
  const common = others.reduce((kept, other) => {
    const inside = new Uint8Array(other[other.length - 1] + 1);
    for (const position of other) inside[position] = 1;
    return kept.filter((position) => inside[position]);
  }, first);
  if (common?.length === 0)
    throw new VoxstatError("EMPTY_MASK", "The inputs must share their locations, but their masks have none in common.");
  return common;
}
