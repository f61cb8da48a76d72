/** Small pictures as PNG data URLs, so that a report is one file. */
import { Zlib } from "fflate";
import { concatenate } from "../data/arrays.ts";
import { inTurns } from "../data/turns.ts";
import { base64 } from "./base64.ts";

const SIGNATURE = Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10);
const PIECE = 1 << 16;
/** By the number of channels. */
const COLOUR_TYPES = { 3: 2, 4: 6 };

const bigEndian = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}

function chunk(type: string, content: Uint8Array): Uint8Array {
  const body = concatenate([new TextEncoder().encode(type), content]);
  return concatenate([Uint8Array.from(bigEndian(content.length)), body, Uint8Array.from(bigEndian(crc32(body)))]);
}

async function deflated(bytes: Uint8Array): Promise<Uint8Array> {
  const [parts, count] = [[] as Uint8Array[], Math.ceil(bytes.length / PIECE)];
  const stream = new Zlib((part) => parts.push(part));
  await inTurns(count, (i) => stream.push(bytes.subarray(i * PIECE, (i + 1) * PIECE), i === count - 1), 1);
  return concatenate(parts);
}

/** `colour` gives red, green and blue, and with four channels the opacity. */
export async function pngUrl(
  width: number,
  height: number,
  colour: (x: number, y: number) => number[],
  channels: 3 | 4 = 3,
): Promise<string> {
  // Each row starts with a byte that says it is not filtered.
  const stride = 1 + channels * width;
  const pixels = new Uint8Array(stride * height);
  await inTurns(
    height,
    (y) => {
      for (let x = 0; x < width; x++) pixels.set(colour(x, y), y * stride + 1 + channels * x);
    },
    32,
  );
  const header = Uint8Array.from([...bigEndian(width), ...bigEndian(height), 8, COLOUR_TYPES[channels], 0, 0, 0]);
  const bytes = concatenate([
    SIGNATURE,
    chunk("IHDR", header),
    chunk("IDAT", await deflated(pixels)),
    chunk("IEND", new Uint8Array()),
  ]);
  return `data:image/png;base64,${await base64(bytes)}`;
}
