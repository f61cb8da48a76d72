/** Bytes as text. */
import { inTurns } from "../data/turns.ts";

/** A multiple of three, so that only the last piece is padded. */
const PIECE = 6144;

export async function base64(bytes: Uint8Array): Promise<string> {
  const pieces: string[] = [];
  const encode = (i: number): number =>
    pieces.push(btoa(Reflect.apply(String.fromCharCode, null, bytes.subarray(i * PIECE, (i + 1) * PIECE))));
  await inTurns(Math.ceil(bytes.length / PIECE), encode, 16);
  return pieces.join("");
}
