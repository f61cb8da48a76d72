/** Writes an image in the format that its file name asks for. */
import { host } from "#host";
import type { Image } from "../../data/image.ts";
import { fileError } from "../../errors.ts";
import { checkedImage, type ImageValue } from "./in-memory.ts";
import { encodeMgh } from "./mgh.ts";
import { encodeNifti } from "./nifti-encode.ts";

export async function encodeImage(image: Image, name: string): Promise<Uint8Array> {
  const ending = name.match(/\.(nii|nii\.gz|mgh|mgz)$/i)?.[1].toLowerCase();
  if (!ending) throw fileError(name, "an image's name must end in .nii, .nii.gz, .mgh or .mgz.", "UNSUPPORTED_FORMAT");
  const bytes = ending.startsWith("nii") ? encodeNifti(image) : encodeMgh(image);
  return ending.endsWith("z") ? host.gzip(bytes) : bytes;
}

/** Writes `.nii`, `.nii.gz`, `.mgh` or `.mgz`. The file appears whole or not at all. */
export async function writeImage(image: ImageValue, path: string): Promise<void> {
  await host.writeFile(path, await encodeImage(checkedImage(image, "the image"), path));
}
