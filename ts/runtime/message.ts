/** Between plain values and the engine's messages. */
import type { EngineMap } from "../data/layout.ts";
import type { Message } from "../host/host.ts";

export const NO_MESSAGE: Message = { json: "null", arrays: [] };

/** Typed arrays are passed beside the JSON, not copied into it. */
export function encode(value: unknown): Message {
  const arrays: Message["arrays"] = [];
  const isLent = (item: unknown): item is Message["arrays"][0] =>
    ArrayBuffer.isView(item) || (typeof item === "object" && item !== null && "scratch" in item);
  const json = JSON.stringify(value, (_, item: unknown) => (isLent(item) ? { $array: arrays.push(item) - 1 } : item));
  return { json, arrays };
}

export function decode<T>({ json, arrays }: Message, expand: (map: EngineMap) => unknown = (map) => map.values): T {
  return JSON.parse(json, (_, item: unknown) => {
    if (typeof item !== "object" || item === null) return item;
    if ("$array" in item) return arrays[item.$array as number];
    if ("$number" in item) return Number(item.$number);
    return "$map" in item ? expand({ ...item, values: item.$map } as unknown as EngineMap) : item;
  });
}
