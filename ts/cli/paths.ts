/** Lists of files on the command line: separated by commas, or as patterns that the shell left alone. */
import { existsSync, readdirSync } from "node:fs";
import { isAbsolute, join, parse, sep } from "node:path";
import { fileError } from "../errors.ts";

const WILDCARD = /[*?[]/;

function namesMatching(folder: string, pattern: string): string[] {
  const escaped = pattern.replace(/[.+^${}()|\\]/g, "\\$&").replaceAll("[!", "[^");
  try {
    const matcher = new RegExp(
      `^${pattern.startsWith(".") ? "" : "(?!\\.)"}${escaped.replace(/\*+/g, ".*").replaceAll("?", ".")}$`,
    );
    return readdirSync(folder || ".")
      .filter((name) => matcher.test(name))
      .sort();
  } catch {
    return [];
  }
}

function expandPattern(pattern: string): string[] {
  const root = isAbsolute(pattern) ? parse(pattern).root : "";
  let paths = [root];
  for (const part of pattern.slice(root.length).split(sep === "/" ? "/" : /[\\/]/)) {
    paths = paths.flatMap((folder) =>
      (WILDCARD.test(part) ? namesMatching(folder, part) : [part]).map((name) => join(folder, name)),
    );
  }
  const found = paths.filter((path) => existsSync(path));
  if (found.length === 0) throw fileError(pattern, "no file matches.", "FILE_NOT_FOUND");
  return found;
}

/** A pattern's matches come in the order of their names, character by character. A real file's name is never split. */
export function expandPaths(words: string[]): string[] {
  const parts = words.flatMap((word) => (existsSync(word) ? [word] : word.split(",").filter(Boolean)));
  return parts.flatMap((part) => (WILDCARD.test(part) && !existsSync(part) ? expandPattern(part) : [part]));
}
