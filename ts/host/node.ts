/** The host in Node and in Electron's main process. */
import { createHash } from "node:crypto";
import { availableParallelism, totalmem } from "node:os";
import { basename, dirname } from "node:path";
import { pipeline, Readable } from "node:stream";
import { promisify } from "node:util";
import { createGunzip, gzip } from "node:zlib";
import type { Host } from "./host.ts";
import { nativeEngine, wasmEngine } from "./node-engines.ts";
import { folder, openPath } from "./node-files.ts";

export const host: Host = {
  cores: availableParallelism,
  memory: () => Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY),
  openPath,
  folder,
  writeFile: (path, bytes) => folder(dirname(path)).commit([{ name: basename(path), bytes }]),

  gunzip(chunks) {
    // A failure on either side surfaces in the iteration. One that comes after the reader has left is of no interest.
    const ignore = (): void => {};
    const inflated = createGunzip({ chunkSize: 1 << 18 }).on("error", ignore);
    return pipeline(Readable.from(chunks, { highWaterMark: 1 }), inflated, ignore);
  },

  gzip: (bytes) => promisify(gzip)(bytes, { level: 4 }),

  async sha256(chunks) {
    const hash = createHash("sha256");
    for await (const chunk of chunks) hash.update(chunk);
    return hash.digest("hex");
  },

  nativeEngine,
  wasmEngine,
};
