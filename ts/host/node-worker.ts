/** The entry of a Node worker thread that runs a WASM engine. */
import { parentPort, workerData } from "node:worker_threads";
import { type Call, serve, type WasmGlue } from "./worker-protocol.ts";

const { glue, compiledWasm } = workerData as { glue: string; compiledWasm: WebAssembly.Module };
const answer = serve((await import(glue)) as WasmGlue, compiledWasm);
parentPort?.on("message", (call: Call) => parentPort?.postMessage(...answer(call)));
