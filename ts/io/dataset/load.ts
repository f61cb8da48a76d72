/** Loads the `data` and `mask` of an analysis that fits one model at every location. */
import { type Affine, isInvertible } from "../../data/affine.ts";
import { product } from "../../data/arrays.ts";
import { assertSameGrid, isSurfaceVector, spatialShape } from "../../data/image.ts";
import { columnLayout, imageLayout, type Layout } from "../../data/layout.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import { geometryOf, type ImageFile, loadImage } from "../image/read.ts";
import { valueType } from "../image/voxels.ts";
import { type DataInput, type Inputs, isRows, type MaskInput, matrixOfRows, type Rows } from "../inputs.ts";
import { indicesWhere, type Maps, maskedResponses, type Responses } from "./masking.ts";

/** `voxels` and `nodes` give each location's place. `edges` holds pairs of nodes, of which there are `size`. */
export type Part = { name?: string } & (
  | { grid: { shape: number[]; affine: Affine; voxels: Uint32Array } }
  | {
      mesh: { vertices: Float32Array; faces: Uint32Array; nodes: Uint32Array; onFaces?: boolean; areas?: Float64Array };
    }
  | { graph: { edges: Uint32Array; nodes: Uint32Array; size: number } }
);

/** As the engine takes it. */
export interface Dataset {
  responses: Responses;
  /** Runs of consecutive locations, each with its geometry. With none, the locations are unrelated variables. */
  parts: Part[];
}

export interface LoadedDataset {
  dataset: Dataset;
  layout: Layout;
}

const MAX_MAP_LENGTH = 2 ** 30;

export async function loadDataset(
  data: DataInput,
  mask: MaskInput | undefined,
  inputs: Inputs,
): Promise<LoadedDataset> {
  if (!isRows(data)) return loadImages(await inputs.images("data", data), mask, inputs);
  if (mask !== undefined) throw new VoxstatError("INVALID_OPTION", "`mask` is for images, and `data` is a table.");
  return loadRows(data, inputs);
}

async function loadRows(rows: Rows, inputs: Inputs): Promise<LoadedDataset> {
  inputs.record("data");
  const { columns, values } = matrixOfRows(rows, "data");
  const each = () => rows.map((_, row) => values.subarray(row * columns, (row + 1) * columns));
  const maps = { name: "data", subjects: rows.length, length: columns, isPrecise: true, each };
  const { responses, positions } = await maskedResponses(maps, undefined, inputs);
  return { dataset: { responses, parts: [] }, layout: columnLayout(columns, positions) };
}

async function loadImages(files: ImageFile[], mask: MaskInput | undefined, inputs: Inputs): Promise<LoadedDataset> {
  const [first] = files;
  for (const file of files) assertSameGrid(named(first), named(file));
  const shape = spatialShape(first.header.shape);
  const length = product(shape);
  if (length > MAX_MAP_LENGTH)
    throw fileError(first.name, `a map may have at most 2³⁰ voxels, not ${length}.`, "LIMIT_EXCEEDED");
  const maps: Maps = {
    name: files.length > 1 ? `${first.name} and ${files.length - 1} more` : first.name,
    subjects: files.reduce((count, file) => count + volumesIn(file), 0),
    length,
    isPrecise: files.some(
      ({ header }) => valueType(header).BYTES_PER_ELEMENT >= 4 && valueType(header) !== Float32Array,
    ),
    async *each() {
      for (const file of files) yield* file.blocks(length);
    },
  };
  const inside = mask === undefined ? undefined : await maskVoxels(await inputs.image("mask", mask), first);
  const { responses, positions } = await maskedResponses(maps, inside, inputs);

  const { affine, format } = first.header;
  const isVolume = !(isSurfaceVector(shape) && (format === "mgh" || length > 32767)) && isInvertible(affine);
  const geometry = geometryOf({ ...first.header, shape, format: format === "mgh" ? "mgh" : "nifti" });
  return {
    dataset: { responses, parts: isVolume ? [{ grid: { shape, affine, voxels: positions } }] : [] },
    layout: imageLayout(geometry, positions),
  };
}

const named = ({ name, header }: ImageFile) => ({ name, ...geometryOf(header) });

function volumesIn({ name, header }: ImageFile): number {
  if (header.isCifti) throw fileError(name, "this is a CIFTI matrix, not a volume.", "UNSUPPORTED_FORMAT");
  const beyondSpace = header.shape.slice(3);
  if (beyondSpace.filter((length) => length > 1).length > 1) {
    const cause = `its shape is ${header.shape.join(" × ")}, so it is unclear which dimension holds the subjects.`;
    throw fileError(name, `${cause} Split it into 3-D or 4-D files.`, "INVALID_DATA");
  }
  return product(beyondSpace);
}

async function maskVoxels(mask: ImageFile, data: ImageFile): Promise<Uint32Array> {
  if (volumesIn(mask) > 1)
    throw fileError(mask.name, `a mask must be one volume, not ${volumesIn(mask)}.`, "INVALID_DATA");
  assertSameGrid(named(data), named(mask));
  // NaN is outside.
  const voxels = indicesWhere((await loadImage(mask)).data, (value) => Math.abs(value) > 0);
  if (voxels.length === 0) throw fileError(mask.name, "the mask is empty: every voxel is 0 or NaN.", "EMPTY_MASK");
  return voxels;
}
