/** What is said to a WASM engine in a worker, and the worker's end of it. */
import { messageOf } from "../errors.ts";
import type { EngineArray, Message, ScratchHandle } from "./host.ts";

export interface Call {
  request: string;
  message: Message;
}

/** Leaves the worker with a new engine. */
export const CLOSE: Call = { request: '{"do":"close"}', message: { json: "null", arrays: [] } };

/** `refusal` is the engine's error as JSON; after a `crash` the instance is unusable. `bytes` is its memory's size. */
export type Reply =
  { message: Message; bytes: number } | { refusal: string; bytes: number } | { crash: string; isOutOfMemory: boolean };

/** Gives exactly `length` bytes, which need last only until the next read. */
type Read = (position: number, length: number) => Uint8Array;
export type ScratchReader = (handle: ScratchHandle) => Read;

/** What wasm-bindgen generates. */
export interface WasmGlue {
  initSync(options: { module: WebAssembly.Module }): { memory: WebAssembly.Memory };
  Engine: new () => {
    call(request: string, json: string, arrays: (EngineArray | Read)[]): [string, ...EngineArray[]];
    free(): void;
  };
}

/** The worker's end: a function from a call to its reply and the buffers to transfer with it. */
export function serve(
  glue: WasmGlue,
  module: WebAssembly.Module,
  readerOf: ScratchReader,
): (call: Call) => [Reply, ArrayBuffer[]] {
  const { memory } = glue.initSync({ module });
  let engine = new glue.Engine();
  return ({ request, message }) => {
    try {
      if (request === CLOSE.request) {
        engine.free();
        engine = new glue.Engine();
      }
      const [json, ...arrays] = engine.call(
        request,
        message.json,
        message.arrays.map((array) => ("scratch" in array ? withPlainErrors(readerOf(array)) : array)),
      );
      return [
        { message: { json, arrays }, bytes: memory.buffer.byteLength },
        arrays.map((array) => array.buffer as ArrayBuffer),
      ];
    } catch (error) {
      if (typeof error === "string") return [{ refusal: error, bytes: memory.buffer.byteLength }, []];
      // The engine throws its panics as errors, so a trap is a failed allocation.
      const isOutOfMemory = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
      return [{ crash: messageOf(error), isOutOfMemory }, []];
    }
  };
}

/** The engine takes a failure as text. */
function withPlainErrors(read: Read): Read {
  return (position, length) => {
    try {
      return read(position, length);
    } catch (error) {
      throw messageOf(error);
    }
  };
}
