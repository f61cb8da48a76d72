/** Both ends of the conversation with a WASM engine in a worker. */
import { messageOf, VoxstatError } from "../errors.ts";
import type { Engine, EngineArray, Message, ScratchHandle } from "./host.ts";

export interface Call {
  request: string;
  message: Message;
}

/** `refusal` is the engine's error as JSON; after a `crash` the instance is unusable. */
export type Reply = { message: Message } | { refusal: string } | { crash: string; isOutOfMemory: boolean };

/** Gives exactly `length` bytes, which need last only until the next read. */
type Read = (position: number, length: number) => Uint8Array;
export type ScratchReader = (handle: ScratchHandle) => Read;

/** What wasm-bindgen generates. */
export interface WasmGlue {
  initSync(options: { module: WebAssembly.Module }): unknown;
  Engine: new () => { call(request: string, json: string, arrays: (EngineArray | Read)[]): [string, ...EngineArray[]] };
}

export interface WorkerLink {
  send(call: Call): void;
  onReply(listener: (reply: Reply) => void): void;
  onDeath(listener: (cause: unknown) => void): void;
  terminate(): Promise<void>;
}

/** The worker's end: a function from a call to its reply and the buffers to transfer with it. */
export function serve(
  glue: WasmGlue,
  module: WebAssembly.Module,
  readerOf: ScratchReader,
): (call: Call) => [Reply, ArrayBuffer[]] {
  glue.initSync({ module });
  const engine = new glue.Engine();
  return ({ request, message }) => {
    try {
      const [json, ...arrays] = engine.call(
        request,
        message.json,
        message.arrays.map((array) => ("scratch" in array ? withPlainErrors(readerOf(array)) : array)),
      );
      return [{ message: { json, arrays } }, arrays.map((array) => array.buffer as ArrayBuffer)];
    } catch (error) {
      // The engine throws its panics as errors, so a trap is a failed allocation.
      const isOutOfMemory = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
      return [typeof error === "string" ? { refusal: error } : { crash: messageOf(error), isOutOfMemory }, []];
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

/** The caller's end. A worker answers calls in order. */
export function workerEngine(link: WorkerLink): Engine {
  const waiting: { resolve(message: Message): void; reject(error: Error): void }[] = [];
  let death: VoxstatError | undefined;
  const die = (cause: unknown, isOutOfMemory = false): void => {
    death ??= isOutOfMemory
      ? new VoxstatError(
          "OUT_OF_MEMORY",
          "WASM ran out of memory. Set a lower `memory`, or use a smaller mask or the native back end.",
        )
      : new VoxstatError("INTERNAL", `A WASM worker stopped (${messageOf(cause)}). Run the analysis again.`);
    for (const { reject } of waiting.splice(0)) reject(death);
  };
  link.onDeath((cause) => die(cause));
  link.onReply((reply) => {
    if ("crash" in reply) die(reply.crash, reply.isOutOfMemory);
    else if ("refusal" in reply) waiting.shift()?.reject(new Error(reply.refusal));
    else waiting.shift()?.resolve(reply.message);
  });
  return {
    call: (request, message) =>
      new Promise((resolve, reject) => {
        if (death) return reject(death);
        link.send({ request, message });
        waiting.push({ resolve, reject });
      }),
    stop: () => link.terminate(),
  };
}
