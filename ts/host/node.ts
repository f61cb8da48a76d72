/** The host in Node and in Electron's main process. */
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { availableParallelism, freemem, totalmem } from "node:os";
import { basename, dirname, resolve } from "node:path";
import { pipeline, Readable } from "node:stream";
import { promisify } from "node:util";
import { createGunzip, gzip } from "node:zlib";
import type { Host } from "./host.ts";
import { inPackage, nativeEngine, wasmEngine } from "./node-engines.ts";
import { folder, openPath } from "./node-files.ts";

export const host: Host = {
  cores: availableParallelism,
  memory() {
    // macOS counts its file cache as used.
    const free = process.platform === "darwin" ? Math.max(freemem(), totalmem() / 2) : freemem();
    return Math.min(free, (process.constrainedMemory() || Number.POSITIVE_INFINITY) - process.memoryUsage.rss());
  },
  largestMessage: 2e9,
  scratchFile: async () => (await import("./node-scratch.ts")).scratchFile(),
  absolute: (path) => resolve(path),
  command: () => [process.execPath, inPackage("dist", "cli.js")],
  sbatch: async (args, signal) => (await import("./node-sbatch.ts")).sbatch(args, signal),
  openPath,
  folder,
  writeFile: (path, bytes) => folder(dirname(path)).commit([{ name: basename(path), bytes }]),

  gunzip(open) {
    // A failure on either side surfaces in the iteration. One that comes after the reader has left is of no interest.
    const ignore = (): void => {};
    const inflated = createGunzip({ chunkSize: 1 << 18 }).on("error", ignore);
    return pipeline(Readable.from(open(), { highWaterMark: 1 }), inflated, ignore);
  },

  // With room for all in one chunk, the output is not held twice. Large images are mostly noise, which no effort shrinks.
  gzip: (bytes) => promisify(gzip)(bytes, bytes.length > 32e6 ? { level: 1, chunkSize: bytes.length } : { level: 4 }),

  async sha256(chunks) {
    const hash = createHash("sha256");
    for await (const chunk of chunks) hash.update(chunk);
    return hash.digest("hex");
  },

  nativeEngine,
  wasmEngine,
  viewerScript: () => readFile(inPackage("dist", "viewer.js"), "utf8"),
  // This build of linkedom does not look for the native `canvas` package.
  document: async () => (await import("linkedom/worker")).parseHTML("<html></html>").document,
};
