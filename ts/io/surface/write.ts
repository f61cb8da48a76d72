/** Encodes a mesh, surface data or a CIFTI matrix in the format that a file name asks for. */
import { IDENTITY } from "../../data/affine.ts";
import { type Cifti, checkedCifti } from "../../data/cifti.ts";
import { checkedMesh, type MeshValue } from "../../data/mesh.ts";
import { checkedSurfaceData, type SurfaceData } from "../../data/surface.ts";
import { fileError } from "../../errors.ts";
import { encodeImage } from "../image/write.ts";
import { ciftiEnding, encodeCifti } from "./cifti-encode.ts";
import { encodeAnnot, encodeCurv, encodeLabel, encodeTriangles } from "./freesurfer.ts";
import { encodeGiftiData, encodeGiftiMesh } from "./gifti-encode.ts";

/** FreeSurfer's files have no ending of their own, so they get any name that does not promise another format. */
function assertFreeName(name: string, advice: string): void {
  if (/\.(gz|nii|img|hdr|mg[hz]|csv|tsv|txt|npy|mat|asc|obj|ply|stl|vtk|annot|label)$/i.test(name))
    throw fileError(name, `this format cannot be written. ${advice}`, "UNSUPPORTED_FORMAT");
}

export function encodeMesh(value: MeshValue, name: string): Uint8Array {
  const mesh = checkedMesh(value, "the mesh");
  if (/\.gii$/i.test(name)) return encodeGiftiMesh(mesh);
  assertFreeName(name, "Use .surf.gii, or a FreeSurfer name such as lh.white.");
  return encodeTriangles(mesh);
}

export async function encodeSurfaceData(value: SurfaceData, name: string): Promise<Uint8Array> {
  const surface = checkedSurfaceData(value, "the surface data");
  const { length, data, labels } = surface;
  const count = data.length / length;
  if (/\.gii$/i.test(name)) {
    const kind = name.match(/\.(label|shape|func)\.gii$/i)?.[1].toUpperCase() ?? (labels ? "LABEL" : "FUNC");
    return encodeGiftiData(surface, kind === "FUNC" ? "NONE" : kind);
  }
  if (/\.mg[hz]$/i.test(name))
    return encodeImage({ kind: "image", shape: [length, 1, 1, count], affine: IDENTITY, data }, name);
  if (count > 1) throw fileError(name, `only .gii, .mgh and .mgz files hold several maps.`, "UNSUPPORTED_FORMAT");
  if (/\.annot$/i.test(name)) return encodeAnnot(surface, name);
  if (/\.label$/i.test(name)) return encodeLabel(surface);
  assertFreeName(name, "Use .gii, .mgh, .mgz, .annot, .label, or a curv name such as lh.thickness.");
  return encodeCurv(surface);
}

export function encodeNamedCifti(value: Cifti, name: string): Uint8Array {
  const cifti = checkedCifti(value, "the CIFTI matrix");
  if (!name.toLowerCase().endsWith(`.${ciftiEnding(cifti)}`))
    throw fileError(name, `a CIFTI file with these axes must end in .${ciftiEnding(cifti)}.`, "UNSUPPORTED_FORMAT");
  return encodeCifti(cifti);
}
