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
    async sibling(rename) {
      const other = join(dirname(path), rename(basename(path)));
      return (await fs.lstat(other).catch(() => undefined)) && openPath(other);
    },
  };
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
    async commit(files, obsolete = []) {
      await prepare();
      const suffix = `${process.pid}-${commits++}.partial`;
      const temporary = (name: string): string => join(path, `.${name}.${suffix}`);
      const staged: string[] = [];
      try {
        for await (const { name, bytes } of files) {
          staged.push(name);
          await fs.writeFile(temporary(name), bytes);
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
