/** Writes GIFTI: compressed, little-endian and row-major, in the types that the standard allows. */
import { zlibSync } from "fflate";
import { bytesOf } from "../../data/arrays.ts";
import type { Mesh } from "../../data/mesh.ts";
import type { Label, SurfaceData } from "../../data/surface.ts";
import { escaped, labelTable, tag, xmlDocument } from "./xml.ts";

type Metadata = Record<string, string | undefined>;

const LETTERS_AT_ONCE = 8192;

function base64(bytes: Uint8Array): string {
  let letters = "";
  for (let start = 0; start < bytes.length; start += LETTERS_AT_ONCE)
    letters += String.fromCharCode(...bytes.subarray(start, start + LETTERS_AT_ONCE));
  return btoa(letters);
}

function metadata(entries: Metadata): string {
  const entry = ([key, value]: [string, string | undefined]): string[] =>
    value ? [tag("MD", {}, tag("Name", {}, key) + tag("Value", {}, escaped(value)))] : [];
  return tag("MetaData", {}, Object.entries(entries).flatMap(entry));
}

function dataArray(intent: string, values: Float32Array | Int32Array, columns: number, about: Metadata): string {
  const attributes = {
    Intent: `NIFTI_INTENT_${intent}`,
    DataType: values instanceof Int32Array ? "NIFTI_TYPE_INT32" : "NIFTI_TYPE_FLOAT32",
    ArrayIndexingOrder: "RowMajorOrder",
    Dimensionality: columns > 1 ? 2 : 1,
    Dim0: values.length / columns,
    ...(columns > 1 && { Dim1: columns }),
    Encoding: "GZipBase64Binary",
    Endian: "LittleEndian",
    ExternalFileName: "",
    ExternalFileOffset: 0,
  };
  const space = ["DataSpace", "TransformedSpace"].map((name) => tag(name, {}, "NIFTI_XFORM_UNKNOWN"));
  const identity = tag("CoordinateSystemTransformMatrix", {}, [
    ...space,
    tag("MatrixData", {}, "1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1"),
  ]);
  const data = tag("Data", {}, base64(zlibSync(bytesOf(values))));
  return tag("DataArray", attributes, [metadata(about), ...(intent === "POINTSET" ? [identity] : []), data]);
}

function gifti(about: Metadata, labels: Label[], arrays: string[]): Uint8Array {
  const attributes = { Version: "1.0", NumberOfDataArrays: arrays.length };
  return xmlDocument(tag("GIFTI", attributes, [metadata(about), labelTable(labels), ...arrays]));
}

export function encodeGiftiMesh({ vertices, faces, structure }: Mesh): Uint8Array {
  const points = dataArray("POINTSET", vertices, 3, { AnatomicalStructurePrimary: structure });
  return gifti({}, [], [points, dataArray("TRIANGLE", Int32Array.from(faces), 3, {})]);
}

/** `intent` is LABEL, SHAPE or NONE. Labels are 32-bit integers, and all else f32. */
export function encodeGiftiData(
  { length, data, structure, names, labels = [] }: SurfaceData,
  intent: string,
): Uint8Array {
  const arrays = Array.from({ length: data.length / length }, (_, i) => {
    const map = data.subarray(i * length, (i + 1) * length);
    return dataArray(intent, intent === "LABEL" ? Int32Array.from(map) : Float32Array.from(map), 1, {
      Name: names?.[i],
    });
  });
  return gifti({ AnatomicalStructurePrimary: structure }, intent === "LABEL" ? labels : [], arrays);
}
