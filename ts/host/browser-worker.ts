/** The entry of a web worker that runs a WASM engine. Its first message is the compiled module. */
import { Engine, initSync } from "#built/glue";
import { type Call, type ScratchReader, serve } from "./worker-protocol.ts";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read of a Blob is a round trip to another process, so one read fetches the next tiles of its band too. */
const [AHEAD_BYTES, MOST_WINDOWS] = [1 << 21, 32];

const scratchReader: ScratchReader = ({ scratch }) => {
  let windows: { start: number; bytes: Uint8Array }[] = [];
  return (position, length) => {
    const touched = windows.filter(({ start, bytes }) => start <= position && position <= start + bytes.length);
    let held = touched.find(({ start, bytes }) => position + length <= start + bytes.length);
    if (!held) {
      const piece = (scratch as Blob).slice(position, position + Math.max(length, AHEAD_BYTES));
      if (piece.size < length) throw new Error("it is cut short");
      held = { start: position, bytes: new Uint8Array(new FileReaderSync().readAsArrayBuffer(piece)) };
      windows = [...windows.filter((own) => !touched.includes(own)), held].slice(-MOST_WINDOWS);
    }
    return held.bytes.subarray(position - held.start, position - held.start + length);
  };
};

self.onmessage = ({ data: module }: MessageEvent<WebAssembly.Module>) => {
  const answer = serve({ Engine, initSync }, module, scratchReader);
  self.onmessage = ({ data }: MessageEvent<Call>) => {
    const [reply, transfer] = answer(data);
    postMessage(reply, { transfer });
  };
  postMessage("ready");
};
