/** Opens an image of any supported format, recognised by its content, and streams its values. */
import { host } from "#host";
import { allocate, describeBytes, type NumericArray, product } from "../../data/arrays.ts";
import type { Geometry, Image } from "../../data/image.ts";
import { fileError, type Warning } from "../../errors.ts";
import type { Source } from "../../host/host.ts";
import { ByteReader, type FileInput, openSource, withReader } from "../source.ts";
import type { ImageHeader } from "./header.ts";
import { isMgh, readMghHeader, trOfMghFooter } from "./mgh.ts";
import { niftiHeaderSize, readNiftiHeader } from "./nifti-header.ts";
import { valueType, voxelDecoder } from "./voxels.ts";

/** Deflate cannot shrink data by more than this. */
export const BEST_COMPRESSION = 1032;
const BLOCK_VALUES = 1 << 20;

export interface ImageFile {
  name: string;
  header: ImageHeader;
  /** One file, or the two of a pair. */
  sources: Source[];
  /** The values in file order, `length` at a time; the last block may be shorter. The array is reused, and may lie in `room`. */
  blocks(length: number, room?: ArrayBuffer): AsyncGenerator<NumericArray>;
}

const PAIR_ENDING = /\.(hdr|img)(\.gz)?$/i;

async function otherHalf(source: Source, half: "hdr" | "img"): Promise<Source> {
  const renamed = (ending: string) => (name: string) => `${name.replace(PAIR_ENDING, "")}.${ending}`;
  for (const ending of [half, `${half}.gz`, half.toUpperCase(), `${half.toUpperCase()}.GZ`]) {
    const other = await source.sibling?.(renamed(ending));
    if (other) return other;
  }
  const advice = " Keep both in one folder, or pass both as named Files in one list.";
  const missing = renamed(half)(source.name);
  throw fileError(source.name, `this is half of a pair, and ${missing} is missing.${advice}`, "FILE_NOT_FOUND");
}

/** Whether it starts as an image does, or is named as half of a pair. */
export async function isImageSource(source: Source): Promise<boolean> {
  if (PAIR_ENDING.test(source.name)) return true;
  const start = await withReader(source, (reader) => reader.read(4));
  return niftiHeaderSize(start) !== undefined || isMgh(start);
}

/** Reads no further than the header and its extensions. */
export function readImageHeader(source: Source): Promise<ImageHeader> {
  return withReader(source, async (reader) => {
    const start = await reader.peek(4);
    const size = niftiHeaderSize(start);
    if (size) return readNiftiHeader(reader, size, source);
    if (isMgh(start)) return readMghHeader(reader);
    throw fileError(source.name, "this is not a NIfTI, Analyze or MGH image.", "UNSUPPORTED_FORMAT");
  });
}

export async function openImage(given: Source): Promise<ImageFile> {
  const headerSource = /\.img(\.gz)?$/i.test(given.name) ? await otherHalf(given, "hdr") : given;
  const header = await readImageHeader(headerSource);
  const isDataHalf = headerSource !== given;
  const source = isDataHalf || !header.isPair ? given : await otherHalf(given, "img");
  const count = product(header.shape);
  const end = header.dataOffset + count * header.type.BYTES_PER_ELEMENT;
  const cutShort = (held: string) =>
    fileError(
      source.name,
      `the file is cut short: ${header.shape.join(" × ")} values need ${end} bytes, and it holds ${held}.`,
    );

  // The voxels of a pair may begin with gzip's two bytes by chance, so there a matching size decides.
  const isRaw = header.isPair && source.size === end && !/\.gz$/i.test(source.name);
  const reader = await ByteReader.open(source, isRaw);
  await reader.close();
  if (!reader.isGzipped && source.size < end) throw cutShort(`${source.size}`);
  if (source.size * BEST_COMPRESSION < end) throw cutShort(`${describeBytes(source.size)}, compressed`);

  return {
    name: given.name,
    header,
    sources: [...new Set([headerSource, source])],
    async *blocks(length, room) {
      const reader = await ByteReader.open(source, isRaw);
      try {
        await reader.skip(header.dataOffset);
        let decoder = voxelDecoder(header, Math.min(length, count), source.name, room);
        for (let done = 0; done < count; done += length) {
          if (done > 0 && count - done < length) decoder = voxelDecoder(header, count - done, source.name);
          if ((await reader.fill(decoder.bytes)) < decoder.bytes.length) throw cutShort(`${reader.position}`);
          yield decoder.decode();
        }
        if (header.format === "mgh") header.tr = trOfMghFooter(await reader.read(4));
        // gzip's checksum comes last.
        if (reader.isGzipped) await reader.skip(Number.POSITIVE_INFINITY);
      } finally {
        await reader.close();
      }
    },
  };
}

export function geometryOf({ shape, affine, format, forms }: Geometry): Geometry {
  return { shape, affine, ...(format && { format }), ...(forms && { forms }) };
}

export async function loadImage({ name, header, blocks }: ImageFile): Promise<Image> {
  const data = allocate(valueType(header), product(header.shape), `Reading ${name} whole`, host.memory());
  let offset = 0;
  for await (const block of blocks(BLOCK_VALUES)) {
    data.set(block, offset);
    offset += block.length;
  }
  const { intent, tr } = header;
  return { kind: "image", ...geometryOf(header), data, ...(intent && { intent }), ...(tr && { tr }) };
}

/** Lets files that have no folder find each other by name, and drops those that only accompany another. */
export function groupPairs<T extends { name: string }>(items: T[]): T[] {
  const stem = ({ name }: T): string => name.replace(/\.(hdr|img|mat)(\.gz)?$/i, "");
  const headers = new Set(items.filter(({ name }) => /\.hdr(\.gz)?$/i.test(name)).map(stem));
  const withSiblings = (item: T): T => {
    const sibling = async (rename: (name: string) => string) => items.find(({ name }) => name === rename(item.name));
    return PAIR_ENDING.test(item.name) ? { sibling, ...item } : item;
  };
  return items.filter((item) => !(/\.(img|mat)(\.gz)?$/i.test(item.name) && headers.has(stem(item)))).map(withSiblings);
}

/**
 * Reads a NIfTI-1, NIfTI-2, Analyze or MGH image whole. A pair that has no path is given as a list of its `File`s.
 * `tr`, in seconds, replaces the header's, which is often wrong.
 */
export async function readImage(
  input: FileInput | FileInput[],
  options: { tr?: number } = {},
): Promise<Image & { warnings: Warning[] }> {
  const sources = groupPairs(await Promise.all([input].flat().map((file) => openSource(file, "the image"))));
  if (sources.length !== 1) throw fileError("readImage", `give one image, not ${sources.length}.`, "INVALID_OPTION");
  const file = await openImage(sources[0]);
  return { ...(await loadImage(file)), ...(options.tr && { tr: options.tr }), warnings: file.header.warnings };
}
