/** Scratch files as Blobs, which the browser moves to disk as it sees fit and frees with the page. */

import { pause } from "../data/turns.ts";
import { messageOf, VoxstatError } from "../errors.ts";
import type { ScratchFile } from "./host.ts";

const PIECE_BYTES = 1 << 23;

export function blobScratchFile(): ScratchFile {
  let pieces: Blob[] = [];
  const fail = (error: unknown): never => {
    const advice = "Use a smaller mask, or the command line.";
    throw new VoxstatError(
      "OUT_OF_MEMORY",
      `The browser has no room for the masked data (${messageOf(error)}). ${advice}`,
    );
  };
  return {
    async append(bytes) {
      for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
        pieces.push(new Blob([bytes.subarray(start, start + PIECE_BYTES) as BlobPart]));
        // Reading waits until the piece is stored, and fails if it could not be.
        await pieces[pieces.length - 1].slice(-1).arrayBuffer().catch(fail);
      }
    },
    async read(position, into) {
      const whole = new Blob(pieces);
      for (let start = 0; start < into.length; start += PIECE_BYTES) {
        const piece = whole.slice(position + start, position + Math.min(into.length, start + PIECE_BYTES));
        into.set(new Uint8Array(await piece.arrayBuffer().catch(fail)), start);
        await pause();
      }
    },
    handle: () => ({ scratch: new Blob(pieces) }),
    async close() {
      pieces = [];
    },
  };
}
