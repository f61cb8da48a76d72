/** Reads GIFTI meshes and data, holding one array at a time. */
import { host } from "#host";
import { allocate, type NumericArray } from "../../data/arrays.ts";
import { checkedMesh, type Mesh } from "../../data/mesh.ts";
import { type SurfaceData, structureOfName } from "../../data/surface.ts";
import { fileError } from "../../errors.ts";
import type { Source } from "../../host/host.ts";
import { valueType } from "../image/voxels.ts";
import { ByteReader } from "../source.ts";
import { ArrayDecoder, type ArrayForm, externalOf, formOf } from "./gifti-array.ts";
import { childOf, childrenOf, countIn, labelsOf, type XmlElement, XmlStream } from "./xml.ts";

const CHUNK_BYTES = 1 << 18;

/** Each data array, with the root and those of its other children that came before. */
async function* arraysOf(source: Source): AsyncGenerator<{ array: XmlElement; file: XmlElement }> {
  const [reader, xml] = [await ByteReader.open(source), new XmlStream(source.name)];
  let found = 0;
  try {
    for (let bytes = await reader.read(CHUNK_BYTES); bytes.length > 0; bytes = await reader.read(CHUNK_BYTES)) {
      const [ended, file] = [xml.write(bytes), xml.root];
      if (!file) continue;
      if (file.name !== "GIFTI") throw fileError(source.name, "this is XML, but not GIFTI.", "UNSUPPORTED_FORMAT");
      for (const element of ended) {
        if (element.name === "DataArray") {
          found++;
          yield { array: element, file };
        } else if (/^(MetaData|LabelTable)$/.test(element.name) && !childOf(file, element.name)) {
          file.children.push(element);
        }
      }
    }
  } finally {
    await reader.close();
  }
  xml.end();
  if (found === 0) throw fileError(source.name, "there are no data arrays in it.");
}

function metadata(element: XmlElement, key: string): string | undefined {
  const entries = childrenOf(childOf(element, "MetaData"), "MD");
  return childOf(
    entries.find((entry) => childOf(entry, "Name")?.text.trim() === key),
    "Value",
  )?.text.trim();
}

function structureIn(array: XmlElement, file: XmlElement, name: string): string | undefined {
  const stated = [array, file].map((element) => metadata(element, "AnatomicalStructurePrimary"));
  return (
    stated.find((structure) => structure && !/^(invalid|unknown|other)$/i.test(structure)) ?? structureOfName(name)
  );
}

export async function readGiftiMesh(source: Source): Promise<Mesh> {
  const { name } = source;
  const decoder = new ArrayDecoder(source);
  const found: { vertices?: NumericArray; faces?: NumericArray; structure?: string } = {};
  try {
    for await (const { array, file } of arraysOf(source)) {
      const { intent, columns } = formOf(array, name);
      if (intent !== "POINTSET" && intent !== "TRIANGLE") continue;
      if (columns !== 3) throw fileError(name, `its ${intent} array has ${columns} columns, not 3.`);
      found[intent === "POINTSET" ? "vertices" : "faces"] ??= await decoder.decode(array, "rows");
      if (intent === "POINTSET") found.structure ??= structureIn(array, file, name);
    }
  } finally {
    await decoder.close();
  }
  const { vertices, faces, structure } = found;
  if (vertices && faces) return checkedMesh({ vertices, faces, structure }, name);
  throw fileError(
    name,
    `this GIFTI file has no ${vertices ? "triangles" : "vertices"}. Give a .surf.gii file.`,
    "INVALID_DATA",
  );
}

/** A matrix has a row per vertex and a column per map. A single row is one map. */
function mapsOf({ intent, rows, columns }: ArrayForm, name: string): { length: number; count: number } {
  if (intent === "POINTSET" || intent === "TRIANGLE")
    throw fileError(name, "this is a mesh, not values on one. Give it as `mesh`.", "INVALID_DATA");
  if (intent === "NODE_INDEX")
    throw fileError(name, "it holds values for only some vertices. Pad it to all of them.", "UNSUPPORTED_FORMAT");
  return rows === 1 ? { length: columns, count: 1 } : { length: rows, count: columns };
}

export interface GiftiFile extends Pick<SurfaceData, "length" | "structure" | "labels"> {
  count: number;
  type: ReturnType<typeof valueType>;
  sources: Source[];
  each(): AsyncGenerator<{ values: NumericArray; name?: string }>;
}

/** Reads no further than the first array. */
export async function openGifti(source: Source): Promise<GiftiFile> {
  const head = arraysOf(source);
  const { array, file } = (await head.next()).value as { array: XmlElement; file: XmlElement };
  await head.return(undefined);
  const { name } = source;
  const [form, arrays] = [formOf(array, name), countIn(file, "NumberOfDataArrays", name)];
  const [first, labels] = [mapsOf(form, name), labelsOf(childOf(file, "LabelTable"))];
  const miscounted = (held: string | number) =>
    fileError(name, `NumberOfDataArrays is ${arrays}, but it holds ${held}.`);
  if (arrays === 0 || arrays > source.size) throw miscounted(arrays ? "fewer" : "more");
  const external = await externalOf(array, source);

  async function* each(): ReturnType<GiftiFile["each"]> {
    const decoder = new ArrayDecoder(source);
    let read = 0;
    try {
      for await (const { array } of arraysOf(source)) {
        if (++read > arrays) throw miscounted("more");
        const { length, count } = mapsOf(formOf(array, name), name);
        if (length !== first.length || count !== first.count) {
          const sizes = `array ${read} is ${length} × ${count}, and the first ${first.length} × ${first.count}`;
          throw fileError(name, `its arrays differ in size: ${sizes}.`, "SIZE_MISMATCH");
        }
        const values = await decoder.decode(array, "columns");
        for (let i = 0; i < count; i++)
          yield { values: values.subarray(i * length, (i + 1) * length), name: metadata(array, "Name") };
      }
    } finally {
      await decoder.close();
    }
    if (read < arrays) throw miscounted(read);
  }

  return {
    length: first.length,
    count: arrays * first.count,
    // Later arrays may be floats where the first holds integers.
    type: arrays > 1 && form.type !== Float32Array && form.intent !== "LABEL" ? Float64Array : valueType(form),
    structure: structureIn(array, file, name),
    labels: form.intent === "LABEL" ? labels : undefined,
    sources: external ? [source, external] : [source],
    each,
  };
}

export async function readGiftiData(source: Source): Promise<SurfaceData> {
  const { length, count, type, structure, labels, each } = await openGifti(source);
  const names: string[] = [];
  let data: NumericArray = new Uint8Array();
  for await (const { values, name = "" } of each()) {
    // Only now is the stated size known to be real.
    if (names.length === 0) data = allocate(type, length * count, `Reading ${source.name} whole`, host.memory());
    data.set(values, length * (names.push(name) - 1));
  }
  const known = { ...(structure && { structure }), ...(names.some(Boolean) && { names }), ...(labels && { labels }) };
  return { kind: "surface", format: "gifti", length, data, ...known };
}
