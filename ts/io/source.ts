/** Opens whatever stands for a file. */
import { host } from "#host";
import { concatenate, describeBytes } from "../data/arrays.ts";
import { fileError, messageOf, VoxstatError } from "../errors.ts";
import type { Source } from "../host/host.ts";

/** A path (in Node), a `File` or `Blob`, or the file's bytes. */
export type FileInput = string | Blob | ArrayBuffer | Uint8Array;

const CHUNK_BYTES = 1 << 20;

export function isFileInput(value: unknown): value is FileInput {
  return (
    typeof value === "string" || value instanceof Blob || value instanceof ArrayBuffer || value instanceof Uint8Array
  );
}

/** With its folders, if it was chosen in one: they may be all that tells subjects apart. */
export const pathOf = (file: File): string => file.webkitRelativePath || file.name;

/** `label` names an input that has no name of its own. */
export async function openSource(input: FileInput, label: string): Promise<Source> {
  if (!isFileInput(input))
    throw new VoxstatError("INVALID_OPTION", `Give ${label} as a path, a File, a Blob or bytes.`);
  if (typeof input === "string") return host.openPath(input);
  const size = input instanceof Blob ? input.size : input.byteLength;
  const view = async (start: number, end: number): Promise<Uint8Array> => {
    if (input instanceof Blob) return new Uint8Array(await input.slice(start, end).arrayBuffer());
    return (input instanceof Uint8Array ? input : new Uint8Array(input)).subarray(start, end);
  };
  return {
    name: pathOf(input as File) || label,
    size,
    async *chunks() {
      for (let start = 0; start < size; start += CHUNK_BYTES) yield await view(start, start + CHUNK_BYTES);
    },
    // A copy, because a view would take its whole buffer along to a worker.
    slice: async (start, end) => (input instanceof Blob ? view(start, end) : new Uint8Array(await view(start, end))),
  };
}

export function sliceOf(source: Source, start: number, end: number): Promise<Uint8Array> {
  if (source.slice) return source.slice(start, end);
  throw fileError(source.name, "this file cannot be read in parts.", "FILE_UNREADABLE");
}

const [SAMPLED_ABOVE, SAMPLED_PIECES] = [2 ** 28, 64];

/** Every shard of a genome scan checks its inputs, and must not have to read the other shards' genotypes for that. */
export const isSampled = ({ name, size }: Source): boolean => size > SAMPLED_ABOVE && /\.bed$/i.test(name);

/** The bytes whose hash stands for a file: all, or evenly spaced megabytes from its start to its end. */
export async function* hashedChunks(source: Source): AsyncGenerator<Uint8Array> {
  if (!isSampled(source)) return yield* source.chunks();
  for (let piece = 0; piece < SAMPLED_PIECES; piece++) {
    const start = Math.floor((piece * (source.size - CHUNK_BYTES)) / (SAMPLED_PIECES - 1));
    yield await sliceOf(source, start, start + CHUNK_BYTES);
  }
}

/** Enough for a NIfTI header. */
const HEAD_BYTES = 1024;
/** The start of each source's content. Finding a file's format takes several looks at it, and a stream is slow to open. */
const heads = new WeakMap<Source, { bytes: Uint8Array; isGzipped: boolean }>();

/** Opens the source only when more than its known head is read. */
async function* contentOf(source: Source, isGzipped: boolean, head?: Uint8Array): AsyncGenerator<Uint8Array> {
  if (head) yield head.slice();
  let given = head?.length ?? 0;
  for await (const chunk of isGzipped ? host.gunzip(() => source.chunks()) : source.chunks()) {
    if (!heads.has(source)) heads.set(source, { bytes: new Uint8Array(chunk.subarray(0, HEAD_BYTES)), isGzipped });
    yield given > 0 ? chunk.subarray(given) : chunk;
    given -= chunk.length;
  }
}

/** Reads a source from its start, through gzip if its content is gzipped, whatever its name. */
export class ByteReader {
  /** Counted in uncompressed bytes. */
  position = 0;
  private pending: Uint8Array = new Uint8Array();

  private constructor(
    readonly name: string,
    readonly isGzipped: boolean,
    private readonly chunks: AsyncIterator<Uint8Array>,
  ) {}

  /** `isRaw` says that the content is known not to be gzipped. */
  static async open(source: Source, isRaw = false): Promise<ByteReader> {
    const head = isRaw ? undefined : heads.get(source);
    if (head) return new ByteReader(source.name, head.isGzipped, contentOf(source, head.isGzipped, head.bytes));
    let start: Uint8Array = new Uint8Array();
    for await (const chunk of source.chunks()) {
      start = chunk.subarray(0, 64);
      break;
    }
    const text = String.fromCharCode(...start);
    if (start.length === 0) throw fileError(source.name, "the file is empty.");
    if (text.startsWith("version https://git-lfs")) {
      throw fileError(source.name, "this is a Git LFS pointer, not the data. Fetch it with `git lfs pull`.");
    }
    if (/^[./]*(git\/)?annex\/objects\//.test(text)) {
      throw fileError(
        source.name,
        "this is a git-annex pointer, not the data. Fetch it with `datalad get` or `git annex get`.",
      );
    }
    const isGzipped = !isRaw && start[0] === 0x1f && start[1] === 0x8b;
    const chunks = isRaw ? source.chunks() : contentOf(source, isGzipped);
    return new ByteReader(source.name, isGzipped, chunks[Symbol.asyncIterator]());
  }

  /** The next bytes, at most `most`; none at the end of the file. */
  private async next(most: number): Promise<Uint8Array> {
    try {
      while (this.pending.length === 0) {
        const { done, value } = await this.chunks.next();
        if (done) break;
        this.pending = value;
      }
    } catch (error) {
      if (error instanceof VoxstatError) throw error;
      const cause = this.isGzipped ? "the gzip stream is damaged or cut short" : "the file cannot be read";
      throw fileError(this.name, `${cause} (${messageOf(error)}). Copy or download it again.`);
    }
    const bytes = this.pending.subarray(0, Math.min(most, this.pending.length));
    this.pending = this.pending.subarray(bytes.length);
    this.position += bytes.length;
    return bytes;
  }

  private async each(count: number, use: (bytes: Uint8Array, offset: number) => void): Promise<number> {
    let done = 0;
    while (done < count) {
      const bytes = await this.next(count - done);
      if (bytes.length === 0) break;
      use(bytes, done);
      done += bytes.length;
    }
    return done;
  }

  /** Returns how many bytes were there to fill it with. */
  fill(target: Uint8Array): Promise<number> {
    return this.each(target.length, (bytes, offset) => target.set(bytes, offset));
  }

  /** `count` bytes, or fewer at the end of the file. Memory grows only with what is really there. */
  async read(count: number): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    await this.each(count, (bytes) => parts.push(bytes));
    return concatenate(parts);
  }

  /** Like `read`, but leaves the bytes to be read again. */
  async peek(count: number): Promise<Uint8Array> {
    const bytes = await this.read(count);
    this.pending = concatenate([bytes, this.pending]);
    this.position -= bytes.length;
    return bytes;
  }

  skip(count: number): Promise<number> {
    return this.each(count, () => {});
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}

export async function withReader<T>(source: Source, use: (reader: ByteReader) => Promise<T>): Promise<T> {
  const reader = await ByteReader.open(source);
  try {
    return await use(reader);
  } finally {
    await reader.close();
  }
}

/** The whole uncompressed content of a file that must be no larger than `limit`. */
export async function readAll(source: Source, limit: number): Promise<Uint8Array> {
  const bytes = await withReader(source, (reader) => reader.read(limit + 1));
  if (bytes.length > limit) {
    throw fileError(source.name, `a file of this kind may hold at most ${describeBytes(limit)}.`, "LIMIT_EXCEEDED");
  }
  return bytes;
}
