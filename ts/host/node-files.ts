/** Files and folders in Node. */
import { constants, createReadStream } from "node:fs";
import * as fs from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { fileError, messageOf, suggestion, VoxstatError } from "../errors.ts";
import type { Folder, Source } from "./host.ts";

const CAUSES: Record<string, string> = {
  EACCES: "permission denied",
  EPERM: "permission denied",
  ENOSPC: "the disk is full",
  EFBIG: "a file is larger than the system allows",
  EDQUOT: "the disk quota is used up",
  EROFS: "the file system is read-only",
  ENOTDIR: "part of the path is a file, not a folder",
  EEXIST: "it is a file, not a folder",
};

const systemCode = (error: unknown): string => (error as NodeJS.ErrnoException | undefined)?.code ?? "";
export const causeOf = (error: unknown): string => CAUSES[systemCode(error)] ?? messageOf(error);
const unreadable = (path: string, cause: string): VoxstatError => fileError(path, `${cause}.`, "FILE_UNREADABLE");

async function whyMissing(path: string): Promise<VoxstatError> {
  const target = await fs.readlink(path).catch(() => undefined);
  if (target !== undefined) {
    const advice = target.includes("annex/objects") ? " Fetch it with `datalad get` or `git annex get`." : "";
    return fileError(path, `this is a broken link to ${target}.${advice}`, "FILE_NOT_FOUND");
  }
  const neighbours = await fs.readdir(dirname(path)).catch(() => []);
  return fileError(path, `no such file.${suggestion(basename(path), neighbours.slice(0, 2000))}`, "FILE_NOT_FOUND");
}

export async function openPath(path: string): Promise<Source> {
  const status = await fs.stat(path).catch(async (error) => {
    throw systemCode(error) === "ENOENT" ? await whyMissing(path) : unreadable(path, causeOf(error));
  });
  if (!status.isFile())
    throw unreadable(path, `this is a ${status.isDirectory() ? "folder" : "pipe or device"}, not a file`);
  return {
    name: path,
    size: status.size,
    async *chunks() {
      try {
        yield* createReadStream(path, { highWaterMark: Math.min(1 << 18, status.size + 1) });
      } catch (error) {
        throw unreadable(path, causeOf(error));
      }
    },
    slice: (start, end) =>
      readRange(path, start, end).catch((error) => {
        throw unreadable(path, causeOf(error));
      }),
    async sibling(rename) {
      const other = join(dirname(path), rename(basename(path)));
      return (await fs.lstat(other).catch(() => undefined)) && openPath(other);
    },
  };
}

async function readRange(path: string, start: number, end: number): Promise<Uint8Array> {
  const [file, bytes] = [await fs.open(path), new Uint8Array(Buffer.allocUnsafeSlow(end - start).buffer)];
  try {
    for (let done = 0; done < bytes.length; ) {
      const { bytesRead } = await file.read(bytes, done, bytes.length - done, start + done);
      if (bytesRead === 0) throw new Error("it became shorter while it was read");
      done += bytesRead;
    }
    return bytes;
  } finally {
    await file.close();
  }
}

/** A working file, which is about to be removed, is linked where that can be done, since it may hold gigabytes. */
async function writeSources(path: string, sources: Source[]): Promise<void> {
  const [only] = sources.length === 1 && sources[0].sibling && sources[0].name.endsWith(".voxstat") ? sources : [];
  const isLinked =
    only &&
    (await fs.link(only.name, path).then(
      () => true,
      () => false,
    ));
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (const source of sources) yield* source.chunks();
  }
  if (!isLinked) await fs.writeFile(path, chunks());
}

async function writeFrom(path: string, position: number, pieces: Uint8Array[]): Promise<void> {
  // A new file, because a result may be linked to the old one.
  if (position === 0) await fs.rm(path, { force: true });
  const file = await fs.open(path, "a");
  try {
    if ((await file.stat()).size !== position) await fs.truncate(path, position);
    const { bytesWritten } = pieces.length > 0 ? await file.writev(pieces) : { bytesWritten: 0 };
    if (bytesWritten < pieces.reduce((sum, { length }) => sum + length, 0))
      throw Object.assign(new Error("a write was cut short"), { code: "ENOSPC" });
  } finally {
    await file.close();
  }
}

let commits = 0;

export function folder(path: string): Folder {
  const failure = (error: unknown): unknown =>
    error instanceof VoxstatError || !systemCode(error)
      ? error
      : fileError(path, `cannot write here: ${causeOf(error)}.`, "WRITE_FAILED");

  async function prepare(): Promise<void> {
    try {
      await fs.mkdir(path, { recursive: true });
      await fs.access(path, constants.W_OK);
    } catch (error) {
      throw failure(error);
    }
  }

  return {
    list: () => fs.readdir(path).catch(() => []),
    open: (name) => openPath(join(path, name)),
    prepare,
    writeFrom: (name, position, pieces) =>
      writeFrom(join(path, name), position, pieces).catch((error) => {
        throw failure(error);
      }),
    async commit(files, obsolete = []) {
      await prepare();
      const suffix = `${process.pid}-${commits++}.partial`;
      const temporary = (name: string): string => join(path, `.${name}.${suffix}`);
      const staged: string[] = [];
      try {
        for await (const { name, bytes } of files) {
          staged.push(name);
          await (Array.isArray(bytes) ? writeSources(temporary(name), bytes) : fs.writeFile(temporary(name), bytes));
        }
        for (const name of obsolete) await fs.rm(join(path, name), { force: true });
        for (const name of staged) await fs.rename(temporary(name), join(path, name));
      } catch (error) {
        await Promise.allSettled(staged.map((name) => fs.rm(temporary(name), { force: true })));
        throw failure(error);
      }
    },
  };
}
