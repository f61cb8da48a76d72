/** What voxstat needs from its platform. `#host` resolves to the implementation for the build. */

/** Bytes that can be read any number of times. */
export interface Source {
  /** The path or file name, for messages. */
  name: string;
  size: number;
  chunks(): AsyncIterable<Uint8Array>;
  /** The file in the same folder whose name is this one's after `rename`, if there is one. */
  sibling?(rename: (name: string) => string): Promise<Source | undefined>;
}

export type EngineArray = Float32Array | Float64Array | Int32Array | Uint32Array;

/** JSON in which `{"$array": i}` stands for `arrays[i]`. */
export interface Message {
  json: string;
  arrays: EngineArray[];
}

/** One instance of the Rust engine. */
export interface Engine {
  /** Rejects with an Error whose message is the engine's error as JSON, or with a VoxstatError. */
  call(request: string, message: Message): Promise<Message>;
  /** Units finished in this round, if the engine can be asked while it works. */
  done?(): number;
  /** Interrupts any call and frees the engine's memory. */
  stop(): Promise<void>;
}

export interface OutputFile {
  name: string;
  bytes: Uint8Array;
}

export interface Folder {
  /** The names in it; none if it does not exist yet. */
  list(): Promise<string[]>;
  open(name: string): Promise<Source>;
  /** Makes the folder, and fails if files cannot be put in it. */
  prepare(): Promise<void>;
  /** Writes all files under temporary names; only then removes `obsolete` and moves them into place, each in order. */
  commit(files: AsyncIterable<OutputFile> | OutputFile[], obsolete?: string[]): Promise<void>;
}

export interface Host {
  cores(): number;
  /** The most bytes that a job could use. */
  memory(): number;
  openPath(path: string): Promise<Source>;
  folder(path: string): Folder;
  writeFile(path: string, bytes: Uint8Array): Promise<void>;
  /** Reads every member, checks each checksum, and ignores bytes after the last. */
  gunzip(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array>;
  /** One member with no time stamp, so that output is repeatable. */
  gzip(bytes: Uint8Array): Promise<Uint8Array>;
  sha256(chunks: AsyncIterable<Uint8Array>): Promise<string>;
  /** Throws BACKEND_UNAVAILABLE if there is no native module for this platform. */
  nativeEngine(): Engine;
  wasmEngine(): Promise<Engine>;
}
