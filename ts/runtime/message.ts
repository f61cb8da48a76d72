/** Between plain values and the engine's messages. */

import type { EngineMap } from "../data/layout.ts";
import { pause } from "../data/turns.ts";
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

function parse<T>({ json, arrays }: Message, onMap?: (holder: Record<string, unknown>, key: string) => void): T {
  return JSON.parse(json, function (this: Record<string, unknown>, key, item: unknown) {
    if (typeof item !== "object" || item === null) return item;
    if ("$array" in item) return arrays[item.$array as number];
    if ("$map" in item) onMap?.(this, key);
    return "$number" in item ? Number(item.$number) : item;
  });
}

export const decode = <T>(message: Message): T => parse(message);

/** Lays out the maps one at a time, so that the caller's thread is never held for long. */
export async function decodeWithMaps<T>(
  message: Message,
  expand: (map: EngineMap) => unknown = (map) => map.values,
): Promise<T> {
  const places: [Record<string, unknown>, string][] = [];
  const result = parse<T>(message, (...place) => places.push(place));
  for (const [holder, key] of places) {
    const { $map: values, ...about } = holder[key] as Omit<EngineMap, "values"> & { $map: Float64Array };
    holder[key] = expand({ ...about, values });
    await pause();
  }
  return result;
}
