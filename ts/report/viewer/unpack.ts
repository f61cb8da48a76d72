/** Reads the arrays that the page carries. */
import { type ArrayId, type PackedLayers, unpackValue } from "../packed.ts";

/** An entry for every location. `p` is still packed. */
export interface Part {
  mask: Uint8Array;
  values: Float32Array;
  p: Uint16Array[];
}

export async function unpackArray<T>(
  id: ArrayId,
  type: { new (buffer: ArrayBuffer): T; BYTES_PER_ELEMENT: number },
): Promise<T> {
  const text = atob(document.getElementById(id)?.textContent ?? "");
  const zipped = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const stream = new Response(zipped).body?.pipeThrough(new DecompressionStream("gzip"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const [width, length] = [type.BYTES_PER_ELEMENT, planes.length / type.BYTES_PER_ELEMENT];
  const bytes = new Uint8Array(planes.length);
  for (let byte = 0; byte < width; byte++)
    for (let i = 0; i < length; i++) bytes[i * width + byte] = planes[byte * length + i];
  return new type(bytes.buffer);
}

export async function unpackPart(layers: PackedLayers, largest: number): Promise<Part> {
  const mask = await unpackArray(layers.mask, Uint8Array);
  function spread<T extends Float32Array | Uint16Array>(all: T, own: (index: number) => number): T {
    for (let location = 0, index = 0; location < mask.length; location++)
      if (mask[location]) all[location] = own(index++);
    return all;
  }
  const codes = await unpackArray(layers.values, Int16Array);
  const tests = await Promise.all(layers.p.map((id) => unpackArray(id, Uint16Array)));
  return {
    mask,
    values: spread(new Float32Array(mask.length), (i) => unpackValue(codes[i], largest)),
    p: tests.map((test) => spread(new Uint16Array(mask.length), (i) => test[i])),
  };
}
