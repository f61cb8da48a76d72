/** Scratch files in Node. They have no name while in use, so the system frees them however the process ends. */
import { randomUUID } from "node:crypto";
import { open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "../errors.ts";
import type { ScratchFile } from "./host.ts";
import { openForEngine } from "./node-engines.ts";
import { causeOf } from "./node-files.ts";

export async function scratchFile(): Promise<ScratchFile> {
  const path = join(tmpdir(), `voxstat-${randomUUID()}.scratch`);
  const fail = (error: unknown): never => {
    const advice = "Set the environment variable TMPDIR to a folder with room for the masked data.";
    throw fileError(tmpdir(), `a scratch file cannot be written here: ${causeOf(error)}. ${advice}`, "WRITE_FAILED");
  };
  const file = await open(path, "wx+", 0o600).catch(fail);
  const closeForEngine = openForEngine(path, file.fd);
  await unlink(path);
  return {
    append: (bytes) => file.appendFile(bytes).catch(fail),
    read: async (position, into) => void (await file.read(into, 0, into.length, position).catch(fail)),
    handle: () => ({ scratch: file.fd }),
    async close() {
      closeForEngine();
      await file.close();
    },
  };
}
