/** Notices lists of files that are probably not what their author meant. */
import { VoxstatError, type Warning } from "../../errors.ts";

export function repeatedFiles(option: string, files: string[]): Warning[] {
  const seen = new Set<string>();
  const repeated = new Set(files.filter((name) => seen.has(name) || !seen.add(name)));
  if (repeated.size === 0) return [];
  const [first] = repeated;
  const others = repeated.size > 1 ? `, as are ${repeated.size - 1} more files` : "";
  const message = `${first} is listed more than once in \`${option}\`${others}. Each listing counts as another subject.`;
  return [{ code: "FILE_REPEATED", message }];
}

/** A shell sorts sub-10 before sub-2, and tables rarely do. Looks for neighbours whose first difference shows that. */
export function alphabeticalOrder(option: string, files: string[]): Warning[] {
  const words = files.map((name) => name.split(/(\d+)/));
  const steps = words.slice(1).flatMap((next, i) => {
    const at = next.findIndex((word, j) => word !== words[i][j]);
    return at % 2 === 1 && at < words[i].length ? [{ i, from: words[i][at], to: next[at] }] : [];
  });
  const backwards = steps.filter(({ from, to }) => Number(to) < Number(from));
  // Shells differ in whether sub-1 comes before or after sub-10.
  const isAlphabetical = ({ from, to }: (typeof steps)[number]): boolean => from < to || from.startsWith(to);
  if (backwards.length === 0 || !backwards.every(isAlphabetical)) return [];
  const [before, after] = files.slice(backwards[0].i);
  const message = `The files of \`${option}\` are in alphabetical order, not by number: ${before} comes before ${after}. Check that the model's rows are in this order too.`;
  return [{ code: "FILE_ORDER", message }];
}

/** Refuses files whose names hold a table's IDs, but in another order than its rows. */
export function assertFilesFollow(files: string[], ids: string[], table: string): void {
  const words = (text: string): string => ` ${text.toLowerCase().replace(/[^\p{L}\d]+/gu, " ")} `;
  const [names, keys] = [files, ids].map((all) => all.map(words));
  const row = files.length === ids.length ? names.findIndex((name, i) => !name.includes(keys[i])) : -1;
  const other = row < 0 ? -1 : keys.findIndex((key) => names[row].includes(key));
  if (other < 0 || !names.some((name) => name.includes(keys[row]))) return;
  const cause = `file ${row + 1} is ${files[row]}, but row ${row + 1} of ${table} is ${ids[row]}`;
  throw new VoxstatError(
    "SIZE_MISMATCH",
    `Maps are matched to rows in order, and ${cause}. Put the files and the rows in one order.`,
  );
}
