/** Tells a table's title and header from its body, by its first rows. */
import { isWord, numberIn } from "./cells.ts";

export interface Heading {
  /** The number of rows above the body. */
  skipped: number;
  names?: string[];
}

/** Up to the last cell that is not empty. */
export const extentOf = (cells: string[]): number => cells.findLastIndex(Boolean) + 1;

const isNumber = (cell: string): boolean => cell !== "" && !isWord(cell);

function isTitle([first, next, ...rest]: string[][]): boolean {
  if (!next || !isWord(first[0])) return false;
  const last = rest.at(-1) ?? next;
  const width = Math.max(extentOf(next), extentOf(last));
  if (extentOf(first) === 1) return width > 1;
  // Only a second row of nothing but words, over a body with numbers, shows that the first was a title.
  // A first row that is as wide as the body is the header, and the second may hold units.
  const isHeaderNext = !next.some(isNumber) && last.filter(isNumber).length > 1 && extentOf(first) !== width;
  return (
    isHeaderNext ||
    (first.length !== next.length &&
      (extentOf(first) < width - 1 || (!first.some(isNumber) && extentOf(first) > next.length)))
  );
}

/** Numbers in a header are a grid, and so in order. Otherwise its few words are faults in a row of data. */
function isDamagedRow(first: string[], below: string[] = []): boolean {
  const [words, numbers] = [first.filter(isWord), first.filter(isNumber).map((cell) => numberIn(cell) ?? 0)];
  if (words.length > numbers.length || !first.every((cell, i) => !isWord(cell) || isNumber(below[i] ?? "")))
    return false;
  const isOrdered = [1, -1].some((sign) => numbers.every((value, i) => i === 0 || sign * (value - numbers[i - 1]) > 0));
  return !isOrdered || !words.every((word) => /^[\p{L}_]/u.test(word));
}

/** With `hasRowNames`, a word that starts the first row names that row if words start all rows. */
export function headingOf(sample: string[][], hasRowNames: boolean): Heading {
  let skipped = 0;
  while (isTitle(sample.slice(skipped))) skipped++;
  const [first, ...body] = sample.slice(skipped);
  const counts = (cells: string[], from: number): boolean => cells.every((cell, i) => cell === String(from + i));
  const labels = body.map(([label]) => label);
  const isNamedRow = hasRowNames && first.length > 1 && !first.slice(1).some(isWord) && labels.every(isWord);
  // pandas heads its index with nothing, and unnamed columns with their positions.
  const isCounted = first[0] === "" && first.length > 1 && counts(first.slice(1), 0) && counts(labels, 0);
  // In a matrix, a row with one mistyped number must not pass for a header.
  const isMistyped = hasRowNames && first.slice(1).some(isWord) && first.some(isNumber);
  if (!isCounted && (isNamedRow || isMistyped || !first.some(isWord) || isDamagedRow(first, body[0])))
    return { skipped };
  if (body.length === 0 || body.some((cells) => extentOf(cells) !== first.length + 1))
    return { skipped: skipped + 1, names: first };
  // R leaves out the heading of its row names.
  return { skipped: skipped + 1, ...((labels.every(isWord) || counts(labels, 1)) && { names: ["", ...first] }) };
}
