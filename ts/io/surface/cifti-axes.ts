/** Reads the XML that says what the rows and columns of a CIFTI-2 matrix are. */
import { affineOf } from "../../data/affine.ts";
import { product } from "../../data/arrays.ts";
import { type BrainModel, type CiftiAxis, type CiftiVolume, lengthOf } from "../../data/cifti.ts";
import { fileError } from "../../errors.ts";
import { childOf, childrenOf, countIn, labelsOf, numbersIn, type XmlElement, XmlStream } from "./xml.ts";

const MAX_INDEX = 2 ** 30;

/** The axes of a matrix of the given sizes. */
export function decodeAxes(content: Uint8Array, sizes: number[], name: string): CiftiAxis[] {
  const xml = new XmlStream(name);
  const matrix = xml.write(content).find((element) => element.name === "Matrix");
  xml.end();
  if (Number.parseFloat(xml.root?.attributes.Version ?? "") !== 2) {
    const advice = "Convert it with `wb_command -file-convert -cifti-version-convert`.";
    throw fileError(name, `this is not version 2 of CIFTI. ${advice}`, "UNSUPPORTED_FORMAT");
  }
  return sizes.map((size, dimension) => {
    const map = childrenOf(matrix, "MatrixIndicesMap").find(({ attributes }) =>
      numbersIn(attributes.AppliesToMatrixDimension ?? "", name).includes(dimension),
    );
    if (!map) throw fileError(name, `its CIFTI header does not describe dimension ${dimension}.`);
    const axis = axisOf(map, name);
    if (lengthOf(axis) !== size)
      throw fileError(
        name,
        `dimension ${dimension} has ${size} entries, but its CIFTI header lists ${lengthOf(axis)}.`,
      );
    return axis;
  });
}

function axisOf(map: XmlElement, name: string): CiftiAxis {
  const { IndicesMapToDataType: type = "", SeriesExponent, SeriesStart, SeriesStep, SeriesUnit } = map.attributes;
  const named = childrenOf(map, "NamedMap");
  const names = named.map((one) => childOf(one, "MapName")?.text ?? "");
  const volume = volumeOf(childOf(map, "Volume"), name);
  switch (type.replace("CIFTI_INDEX_TYPE_", "")) {
    case "SCALARS":
      return { type: "scalars", names };
    case "LABELS":
      return { type: "labels", names, labels: named.map((one) => labelsOf(childOf(one, "LabelTable"))) };
    case "SERIES": {
      const [start, step] = [SeriesStart ?? 0, SeriesStep ?? 1].map((text) =>
        scaled(Number(text), Number(SeriesExponent ?? 0)),
      );
      const unit = (SeriesUnit ?? "second").toLowerCase();
      return { type: "series", length: countIn(map, "NumberOfSeriesPoints", name), start, step, unit };
    }
    case "BRAIN_MODELS":
      return { type: "brainModels", models: modelsOf(map, volume, name), ...(volume && { volume }) };
    case "PARCELS":
      return { type: "parcels", parcels: parcelsOf(map, volume, name), ...(volume && { volume }) };
    default:
      throw fileError(name, `CIFTI index type "${type.slice(0, 40)}" is not known.`, "UNSUPPORTED_FORMAT");
  }
}

/** Dividing is exact where multiplying by a negative power of ten is not. */
const scaled = (value: number, exponent: number): number =>
  exponent < 0 ? value / 10 ** -exponent : value * 10 ** exponent;

/** `CIFTI_STRUCTURE_CORTEX_LEFT` becomes `CortexLeft`, as GIFTI has it. */
function structureOf({ attributes }: XmlElement): string {
  const words = (attributes.BrainStructure ?? "OTHER").replace("CIFTI_STRUCTURE_", "").split("_");
  return words.map((word) => word.slice(0, 1) + word.slice(1).toLowerCase()).join("");
}

function volumeOf(element: XmlElement | undefined, name: string): CiftiVolume | undefined {
  if (!element) return undefined;
  const transform = childOf(element, "TransformationMatrixVoxelIndicesIJKtoXYZ");
  const [shape, cells] = [element.attributes.VolumeDimensions, transform?.text].map((text) =>
    numbersIn(text ?? "", name),
  );
  const exponent = Number(transform?.attributes.MeterExponent ?? -3) + 3;
  const isShape = shape.length === 3 && shape.every((size) => Number.isInteger(size) && size > 0);
  if (!isShape || product(shape) > MAX_INDEX || cells.length !== 16 || ![...cells, exponent].every(Number.isFinite))
    throw fileError(name, "the volume in its CIFTI header has no usable size or transform.");
  return { shape, affine: affineOf((row, column) => scaled(cells[4 * row + column], exponent)) };
}

function checkedIndices(numbers: number[], sizes: number[], what: string, name: string): number[] {
  const stray = numbers.find((index, i) => !(Number.isInteger(index) && index >= 0 && index < sizes[i % sizes.length]));
  if (stray === undefined && numbers.length % sizes.length === 0) return numbers;
  throw fileError(name, `${what} has the index ${stray ?? "of half a voxel"}, outside its ${sizes.join(" × ")}.`);
}

function verticesOf(text: string, structure: string, meshSize: number, name: string): BrainModel {
  if (meshSize > MAX_INDEX) throw fileError(name, "a mesh may have at most 2³⁰ vertices.", "LIMIT_EXCEEDED");
  const indices = Uint32Array.from(checkedIndices(numbersIn(text, name), [meshSize], structure, name));
  return { structure, indices, meshSize };
}

function voxelsOf(parent: XmlElement, structure: string, volume: CiftiVolume | undefined, name: string): BrainModel {
  if (!volume) throw fileError(name, "its CIFTI header lists voxels but no volume.");
  const [text, [nx, ny]] = [childOf(parent, "VoxelIndicesIJK")?.text ?? "", volume.shape];
  const ijk = checkedIndices(numbersIn(text, name), volume.shape, structure || "a parcel", name);
  const indices = new Uint32Array(ijk.length / 3).map(
    (_, v) => ijk[3 * v] + nx * (ijk[3 * v + 1] + ny * ijk[3 * v + 2]),
  );
  return { structure, indices };
}

function modelsOf(map: XmlElement, volume: CiftiVolume | undefined, name: string): BrainModel[] {
  const offsetOf = (element: XmlElement): number => countIn(element, "IndexOffset", name);
  let next = 0;
  return childrenOf(map, "BrainModel")
    .sort((a, b) => offsetOf(a) - offsetOf(b))
    .map((element) => {
      const [structure, text] = [structureOf(element), childOf(element, "VertexIndices")?.text ?? ""];
      const model = element.attributes.ModelType?.endsWith("SURFACE")
        ? verticesOf(text, structure, countIn(element, "SurfaceNumberOfVertices", name), name)
        : voxelsOf(element, structure, volume, name);
      const [count, distinct] = [countIn(element, "IndexCount", name), new Set(model.indices).size];
      if (count !== model.indices.length || count !== distinct)
        throw fileError(name, `${structure} should have ${count} greyordinates, but lists ${distinct} distinct ones.`);
      if (offsetOf(element) !== next)
        throw fileError(name, `${structure} starts at row ${offsetOf(element)}, but those before it end at ${next}.`);
      next += count;
      return model;
    });
}

function parcelsOf(map: XmlElement, volume: CiftiVolume | undefined, name: string) {
  const meshSizes = new Map(
    childrenOf(map, "Surface").map((one) => [structureOf(one), countIn(one, "SurfaceNumberOfVertices", name)]),
  );
  return childrenOf(map, "Parcel").map((parcel) => {
    const surfaces = childrenOf(parcel, "Vertices").map((list) =>
      verticesOf(list.text, structureOf(list), meshSizes.get(structureOf(list)) ?? 0, name),
    );
    const voxels = childOf(parcel, "VoxelIndicesIJK")?.text.trim() ? [voxelsOf(parcel, "", volume, name)] : [];
    return { name: parcel.attributes.Name ?? "", models: [...surfaces, ...voxels] };
  });
}
