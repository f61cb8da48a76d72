/** What the positions in a map are, and whether two files agree on that. */
import { VoxstatError } from "../errors.ts";
import { type BrainModel, type CiftiAxis, lengthOf } from "./cifti.ts";
import { assertSameGrid, type Geometry } from "./image.ts";
import { structuresDiffer } from "./surface.ts";

export type Space = { length: number } & (
  | { kind: "volume"; geometry: Geometry }
  /** Its file is an image if it has a `geometry`, as MGH vectors do. */
  | { kind: "surface"; structure?: string; isCurv?: boolean; geometry?: Geometry; onFaces?: boolean }
  /** With `across` a map is a whole matrix of connections. */
  | { kind: "cifti"; axis: CiftiAxis; across?: CiftiAxis }
  | { kind: "columns"; names?: string[] }
);

export interface Located {
  /** The file's name, for messages. */
  name: string;
  space: Space;
}

export function describeSpace(space: Space): string {
  if (space.kind === "volume") return `a volume of ${space.geometry.shape.join(" × ")} voxels`;
  if (space.kind === "columns") return `a table of ${space.length} variables`;
  if (space.kind === "surface")
    return `surface data of ${space.length} values${space.structure ? ` on ${space.structure}` : ""}`;
  const unit = space.axis.type === "parcels" ? "parcels" : "greyordinates";
  return `a CIFTI file of ${space.length} ${space.across ? "connections" : unit}`;
}

export function spaceMismatch(first: Located, other: Located, advice: string): VoxstatError {
  const [own, theirs] = [first, other].map(({ name, space }) => `${name} is ${describeSpace(space)}`);
  return new VoxstatError("SIZE_MISMATCH", `${own}, but ${theirs}. ${advice}`);
}

/** Tables and surface data are both plain lists of values, so they can stand for each other. */
export function isList({ kind }: Space): boolean {
  return kind === "surface" || kind === "columns";
}

export function structureOf(space: Space): string | undefined {
  return space.kind === "surface" ? space.structure : undefined;
}

export function assertSameSpace(first: Located, other: Located, advice: string): void {
  const [own, theirs] = [first.space, other.space];
  if (own.kind === "volume" && theirs.kind === "volume") {
    assertSameGrid({ name: first.name, ...own.geometry }, { name: other.name, ...theirs.geometry });
    return;
  }
  const isAlike = own.kind === theirs.kind || (isList(own) && isList(theirs));
  if (!isAlike || own.length !== theirs.length || structuresDiffer(structureOf(own), structureOf(theirs)))
    throw spaceMismatch(first, other, advice);
  if (own.kind !== "cifti" || theirs.kind !== "cifti") return;
  assertSameVolume(first, other);
  const difference = axisDifference(own.axis, theirs.axis) ?? axisDifference(own.across, theirs.across);
  if (difference)
    throw new VoxstatError("SIZE_MISMATCH", `${first.name} and ${other.name} differ in ${difference}. ${advice}`);
}

/** For CIFTI files that both have voxels. */
export function assertSameVolume(first: Located, other: Located): void {
  const [own, theirs] = [first, other].map(({ name, space }) =>
    space.kind === "cifti" && "volume" in space.axis && space.axis.volume ? { name, ...space.axis.volume } : undefined,
  );
  if (own && theirs) assertSameGrid(own, theirs);
}

function axisDifference(own: CiftiAxis | undefined, theirs: CiftiAxis | undefined): string | undefined {
  if (own?.type !== theirs?.type || (own && theirs && lengthOf(own) !== lengthOf(theirs))) return "their axes";
  if (own?.type === "parcels" && theirs?.type === "parcels") {
    const odd = own.parcels.find(({ name }, i) => name !== theirs.parcels[i].name);
    return odd && `their parcels, from "${odd.name}" on`;
  }
  if (own?.type !== "brainModels" || theirs?.type !== "brainModels") return undefined;
  const isSame = ({ structure, meshSize, indices }: BrainModel, other: BrainModel | undefined): boolean =>
    structure === other?.structure &&
    meshSize === other.meshSize &&
    indices.length === other.indices.length &&
    indices.every((index, i) => index === other.indices[i]);
  const odd = own.models.find((model, i) => !isSame(model, theirs.models[i]));
  return odd && `the greyordinates of ${odd.structure}`;
}
