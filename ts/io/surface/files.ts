/** The SDK's functions for surface files. The formats' code is loaded on first use. */
import { host } from "#host";
import type { Cifti } from "../../data/cifti.ts";
import type { Mesh, MeshValue } from "../../data/mesh.ts";
import type { SurfaceData } from "../../data/surface.ts";
import type { FileInput } from "../source.ts";

/** Reads a GIFTI or FreeSurfer triangle surface. A GIFTI `File` with external data is given in a list with that. */
export async function readMesh(input: FileInput | FileInput[]): Promise<Mesh> {
  return (await import("./read.ts")).readMesh(input);
}

/** Writes GIFTI if the name ends in `.gii`, else a FreeSurfer surface. */
export async function writeMesh(mesh: MeshValue, path: string): Promise<void> {
  await host.writeFile(path, (await import("./write.ts")).encodeMesh(mesh, path));
}

/** Reads GIFTI data, or a FreeSurfer curv, annot, label or MGH file. `length` is the vertex count for a `.label`. */
export async function readSurfaceData(
  input: FileInput | FileInput[],
  options: { length?: number } = {},
): Promise<SurfaceData> {
  return (await import("./read.ts")).readSurfaceData(input, options.length);
}

/** Writes `.gii`, `.mgh`, `.mgz`, `.annot` or `.label`, and curv under a name such as `lh.thickness`. */
export async function writeSurfaceData(data: SurfaceData, path: string): Promise<void> {
  await host.writeFile(path, await (await import("./write.ts")).encodeSurfaceData(data, path));
}

/** Reads any CIFTI-2 matrix. */
export async function readCifti(input: FileInput): Promise<Cifti> {
  return (await import("./read.ts")).readCifti(input);
}

/** Writes CIFTI-2. The name must end as the axes require, such as in `.dscalar.nii`. */
export async function writeCifti(cifti: Cifti, path: string): Promise<void> {
  await host.writeFile(path, (await import("./write.ts")).encodeNamedCifti(cifti, path));
}
