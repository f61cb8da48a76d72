/** Reads a mesh, surface data or a CIFTI matrix whole, in whichever format its content shows. */
import { product } from "../../data/arrays.ts";
import type { Cifti } from "../../data/cifti.ts";
import { isSurfaceVector, spatialShape } from "../../data/image.ts";
import type { Mesh } from "../../data/mesh.ts";
import { type SurfaceData, structureOfName } from "../../data/surface.ts";
import { fileError } from "../../errors.ts";
import type { Source } from "../../host/host.ts";
import { isImageSource, loadImage, openImage } from "../image/read.ts";
import { type FileInput, openSource, readAll } from "../source.ts";
import { readText } from "../text.ts";
import { loadCifti } from "./cifti.ts";
import { surfaceFormatOf } from "./detect.ts";
import { decodeAnnot, decodeCurv, decodeLabel, decodeTriangles } from "./freesurfer.ts";
import { readGiftiData, readGiftiMesh } from "./gifti.ts";

const MAX_FREESURFER_BYTES = 1e9;

/** Lets GIFTI files that have no folder find their external data by name, and drops those from the list. */
export function groupExternals<T extends { name: string }>(items: T[]): T[] {
  const isGifti = ({ name }: T): boolean => /\.gii(\.gz)?$/i.test(name);
  if (!items.some(isGifti)) return items;
  const withSiblings = (item: T): T => {
    const sibling = async (rename: (name: string) => string) => items.find(({ name }) => name === rename(item.name));
    return isGifti(item) ? { sibling, ...item } : item;
  };
  return items.filter(({ name }) => !/\.(dat|data|bin)$/i.test(name)).map(withSiblings);
}

async function openOne(input: FileInput | FileInput[], label: string): Promise<Source> {
  const sources = groupExternals(await Promise.all([input].flat().map((file) => openSource(file, label))));
  if (sources.length !== 1) throw fileError(label, `give one file, not ${sources.length}.`, "INVALID_OPTION");
  return sources[0];
}

export async function loadMesh(source: Source): Promise<Mesh> {
  const format = await surfaceFormatOf(source);
  if (format === "gifti") return readGiftiMesh(source);
  if (format === "triangles") return decodeTriangles(await readAll(source, MAX_FREESURFER_BYTES), source.name);
  const cause = format === "quadrangles" ? "this surface is made of quadrangles" : "this is not a mesh";
  const advice = "Give a GIFTI .surf.gii file, or a FreeSurfer triangle surface such as lh.white.";
  throw fileError(source.name, `${cause}. ${advice}`, "UNSUPPORTED_FORMAT");
}

export async function loadSurfaceData(source: Source, length?: number): Promise<SurfaceData> {
  const [{ name }, format] = [source, await surfaceFormatOf(source)];
  if (format === "gifti") return readGiftiData(source);
  if (format === "label") return decodeLabel(await readText(source), name, length);
  if (format === "curv") return decodeCurv(await readAll(source, MAX_FREESURFER_BYTES), name);
  if (format === "annot") return decodeAnnot(await readAll(source, MAX_FREESURFER_BYTES), name);
  if (format) throw fileError(name, "this is a mesh, not values on one. Give it as `mesh`.", "INVALID_DATA");
  if (!(await isImageSource(source)))
    throw fileError(name, "this is not a GIFTI, curv, annot, label or MGH file.", "UNSUPPORTED_FORMAT");
  const file = await openImage(source);
  if (file.header.isCifti) throw fileError(name, "this is a CIFTI file. Use readCifti.", "UNSUPPORTED_FORMAT");
  if (!isSurfaceVector(file.header.shape))
    throw fileError(name, "this is a volume. Use readImage.", "UNSUPPORTED_FORMAT");
  const [{ shape, data }, structure] = [await loadImage(file), structureOfName(name)];
  const known = { ...(file.header.format === "mgh" && { format: "mgh" as const }), ...(structure && { structure }) };
  return { kind: "surface", length: product(spatialShape(shape)), data, ...known };
}

export async function readMesh(input: FileInput | FileInput[]): Promise<Mesh> {
  return loadMesh(await openOne(input, "the mesh"));
}

export async function readSurfaceData(input: FileInput | FileInput[], length?: number): Promise<SurfaceData> {
  return loadSurfaceData(await openOne(input, "the surface data"), length);
}

export async function readCifti(input: FileInput): Promise<Cifti> {
  return loadCifti(await openImage(await openOne(input, "the CIFTI file")));
}
