/** gzip in a browser. */
import { pause } from "../data/turns.ts";

/** A stream works on each piece at once, and zeros inflate a thousandfold. */
const [INFLATE_BYTES, DEFLATE_BYTES] = [1 << 13, 1 << 17];

async function* pieces(chunks: AsyncIterable<Uint8Array> | Uint8Array[], size: number): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += size) {
      await pause();
      yield chunk.subarray(start, start + size);
    }
  }
}

function through(source: AsyncGenerator<Uint8Array>, transform: GenericTransformStream): ReadableStream<Uint8Array> {
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await source.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
  return stream.pipeThrough(transform);
}

export async function gzip(bytes: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(
    await new Response(through(pieces([bytes], DEFLATE_BYTES), new CompressionStream("gzip"))).arrayBuffer(),
  );
}

/** The browser's own decoder is fast but refuses all that follows the first member, so a slower one takes over there. */
export async function* gunzip(open: () => AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = through(pieces(open(), INFLATE_BYTES), new DecompressionStream("gzip")).getReader();
  let given = 0;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      given += next.value.length;
      yield next.value;
    }
  } catch {
    for await (const bytes of everyMember(pieces(open(), INFLATE_BYTES))) {
      if (given < bytes.length) yield bytes.subarray(Math.max(0, given));
      given -= bytes.length;
    }
  } finally {
    reader.cancel().catch(() => {});
  }
}

async function* everyMember(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { Inflate } = await import("pako");
  type Inflater = InstanceType<typeof Inflate> & { ended: boolean; strm: { output: Uint8Array; next_out: number } };
  const inflated: Uint8Array[] = [];
  const start = (): Inflater =>
    Object.assign(new Inflate({ windowBits: 31 }), {
      onData: (bytes: Uint8Array) => inflated.push(bytes),
    }) as unknown as Inflater;
  let [inflater, length] = [start(), 0];
  for await (const piece of source) {
    if (inflater.ended && piece[0] !== 0x1f) return;
    if (inflater.ended) inflater = start();
    inflater.push(piece);
    // pako takes bytes after the last member for a bad header, and then keeps back the end of its output.
    const hasTrailer = inflater.msg === "incorrect header check";
    if (hasTrailer) inflated.push(inflater.strm.output.subarray(0, inflater.strm.next_out));
    for (const bytes of inflated.splice(0)) {
      length += bytes.length;
      yield bytes;
    }
    if (hasTrailer && length > 0) return;
    if (inflater.err) throw new Error(inflater.msg);
  }
  if (!inflater.ended) throw new Error("unexpected end of file");
}
