/** The entry of a Node worker thread that runs a WASM engine. */

import { readSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { type Call, type ScratchReader, serve, type WasmGlue } from "./worker-protocol.ts";

/** The process's descriptors are shared with its workers. */
const scratchReader: ScratchReader = ({ scratch }) => {
  let buffer = new Uint8Array();
  return (position, length) => {
    if (buffer.length < length) buffer = new Uint8Array(length);
    if (readSync(scratch as number, buffer, 0, length, position) < length) throw new Error("it is cut short");
    return buffer.subarray(0, length);
  };
};

const { glue, compiledWasm } = workerData as { glue: string; compiledWasm: WebAssembly.Module };
const answer = serve((await import(glue)) as WasmGlue, compiledWasm, scratchReader);
parentPort?.on("message", (call: Call) => parentPort?.postMessage(...answer(call)));
