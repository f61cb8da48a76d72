/** Writes CIFTI-2. */
import { IDENTITY } from "../../data/affine.ts";
import {
  type BrainModel,
  type Cifti,
  type CiftiAxis,
  type CiftiVolume,
  lengthOf,
  placedModels,
} from "../../data/cifti.ts";
import { encodeNifti } from "../image/nifti-encode.ts";
import { CIFTI_EXTENSION } from "./cifti.ts";
import { escaped, labelTable, tag, xmlDocument } from "./xml.ts";

/** The standard's file ending, intent code and intent name, by the types of `maps` and `locations`. */
const KINDS: Record<string, [string, number, string]> = {
  "brainModels brainModels": ["dconn", 3001, "ConnDense"],
  "series brainModels": ["dtseries", 3002, "ConnDenseSeries"],
  "parcels parcels": ["pconn", 3003, "ConnParcels"],
  "series parcels": ["ptseries", 3004, "ConnParcelSries"],
  "scalars brainModels": ["dscalar", 3006, "ConnDenseScalar"],
  "labels brainModels": ["dlabel", 3007, "ConnDenseLabel"],
  "scalars parcels": ["pscalar", 3008, "ConnParcelScalr"],
  "brainModels parcels": ["pdconn", 3009, "ConnParcelDense"],
  "parcels brainModels": ["dpconn", 3010, "ConnDenseParcel"],
};

const kindOf = ({ maps, locations }: Cifti) => KINDS[`${maps.type} ${locations.type}`] ?? ["", 3000, "ConnUnknown"];

/** Such as `dscalar.nii`. Workbench knows a file by this. */
export function ciftiEnding(cifti: Cifti): string {
  return [kindOf(cifti)[0], "nii"].filter(Boolean).join(".");
}

const constant = (prefix: string, word: string): string =>
  `CIFTI_${prefix}_${word.replace(/(?<=.)[A-Z]/g, "_$&").toUpperCase()}`;

function volumeTags(volume: CiftiVolume | undefined): string[] {
  if (!volume) return [];
  const cells = volume.affine.map((row) => row.join(" ")).join("\n");
  const transform = tag("TransformationMatrixVoxelIndicesIJKtoXYZ", { MeterExponent: -3 }, cells);
  return [tag("Volume", { VolumeDimensions: volume.shape.join(",") }, [transform])];
}

function voxelsTag({ indices }: BrainModel, volume: CiftiVolume | undefined): string {
  const [nx, ny] = volume?.shape ?? [1, 1];
  const lines = Array.from(indices, (v) => `${v % nx} ${Math.floor(v / nx) % ny} ${Math.floor(v / nx / ny)}`);
  return tag("VoxelIndicesIJK", {}, lines.join("\n"));
}

const structureOf = ({ structure }: BrainModel) => ({ BrainStructure: constant("STRUCTURE", structure) });

function contentOf(axis: CiftiAxis): string[] {
  if (axis.type === "series") return [];
  if (axis.type === "scalars" || axis.type === "labels") {
    const table = (i: number): string[] => (axis.type === "labels" ? [labelTable(axis.labels[i] ?? [])] : []);
    return axis.names.map((name, i) => tag("NamedMap", {}, [tag("MapName", {}, escaped(name)), ...table(i)]));
  }
  if (axis.type === "brainModels") {
    const models = placedModels(axis).map((model) => {
      const { offset, indices, meshSize } = model;
      const place = { IndexOffset: offset, IndexCount: indices.length, ...structureOf(model) };
      const type = { ModelType: constant("MODEL_TYPE", meshSize ? "surface" : "voxels") };
      const list = meshSize ? tag("VertexIndices", {}, indices.join(" ")) : voxelsTag(model, axis.volume);
      return tag("BrainModel", { ...place, ...type, ...(meshSize && { SurfaceNumberOfVertices: meshSize }) }, [list]);
    });
    return [...volumeTags(axis.volume), ...models];
  }
  const surface = (model: BrainModel): string[] =>
    model.meshSize ? [tag("Surface", { ...structureOf(model), SurfaceNumberOfVertices: model.meshSize })] : [];
  const members = (model: BrainModel): string =>
    model.meshSize ? tag("Vertices", structureOf(model), model.indices.join(" ")) : voxelsTag(model, axis.volume);
  return [
    ...volumeTags(axis.volume),
    ...new Set(axis.parcels.flatMap(({ models }) => models.flatMap(surface))),
    ...axis.parcels.map(({ name, models }) => tag("Parcel", { Name: name }, models.map(members))),
  ];
}

function axisTag(axis: CiftiAxis, dimension: number): string {
  const series = axis.type === "series" && {
    NumberOfSeriesPoints: axis.length,
    SeriesExponent: 0,
    SeriesStart: axis.start,
    SeriesStep: axis.step,
    SeriesUnit: axis.unit.toUpperCase(),
  };
  const role = { AppliesToMatrixDimension: dimension, IndicesMapToDataType: constant("INDEX_TYPE", axis.type) };
  return tag("MatrixIndicesMap", { ...role, ...series }, contentOf(axis));
}

export function encodeCifti(cifti: Cifti): Uint8Array {
  const axes = [cifti.maps, cifti.locations];
  const [[count, length], [, code, name]] = [axes.map(lengthOf), kindOf(cifti)];
  const content = xmlDocument(tag("CIFTI", { Version: 2 }, [tag("Matrix", {}, axes.map(axisTag))]));
  const data = cifti.data.map((_, i) => cifti.data[(i % count) * length + Math.floor(i / count)]);
  return encodeNifti(
    { kind: "image", shape: [1, 1, 1, 1, count, length], affine: IDENTITY, data },
    { intent: { code, name }, extension: { code: CIFTI_EXTENSION, content } },
  );
}
