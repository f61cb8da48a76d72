/** Decodes text files, however they were saved. */
import { fileError, messageOf } from "../errors.ts";
import type { Source } from "../host/host.ts";
import { readAll } from "./source.ts";

export const MAX_TEXT_BYTES = 500e6;

/** UTF-16 without a byte-order mark shows itself by the zero half of its Latin letters. */
function utf16Order([first, second, ...rest]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  const zeros = (parity: number): number =>
    [first, second, ...rest].filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(1) > rest.length / 4 && zeros(1) > 4 * zeros(0)) return "utf-16le";
  if (zeros(0) > rest.length / 4 && zeros(0) > 4 * zeros(1)) return "utf-16be";
  return undefined;
}

/** UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. Line ends become `\n`. */
export function decodeText(bytes: Uint8Array, name: string): string {
  let text: string;
  try {
    text = new TextDecoder(utf16Order(bytes.subarray(0, 256)) ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Streaming avoids a fast path in some Node versions that reads Windows-1252 as Latin-1.
    text = new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
  if (text.includes("\0")) throw fileError(name, "this is not a text file.", "UNSUPPORTED_FORMAT");
  return text.replace(/\r*\n|\r/g, "\n");
}

/** Judged from a file's first bytes. */
export function isText(start: Uint8Array): boolean {
  return !/[^\P{Cc}\t\n\r\x80-\x9f]/u.test(new TextDecoder(utf16Order(start) ?? "utf-8").decode(start));
}

export function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /at position (\d+)$/.exec(messageOf(error))?.[1];
    const line = position && `, on line ${text.slice(0, Number(position)).split("\n").length}`;
    throw fileError(name, `this is not valid JSON (${messageOf(error)}${line ?? ""}).`);
  }
}

export async function readText(source: Source): Promise<string> {
  return decodeText(await readAll(source, MAX_TEXT_BYTES), source.name);
}
