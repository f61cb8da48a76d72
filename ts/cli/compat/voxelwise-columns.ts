/** The other tools number a design's columns from 1, and the SDK from 0. */
import { host } from "#host";
import { readMatrix } from "../../io/matrix-file.ts";
import { invalid, numberIn } from "./arguments.ts";

export async function voxelwiseColumns(words: string[], flag: string, design: string | undefined): Promise<number[]> {
  if (design === undefined) throw invalid(`${flag} needs -d.`);
  const { columns } = await readMatrix(await host.openPath(design));
  const numbers = words.map((word) => numberIn(word, flag));
  const fits = (number: number, i: number): boolean =>
    Number.isInteger(number) && number >= 1 && number <= columns && numbers.indexOf(number) === i;
  if (!numbers.every(fits))
    throw invalid(`${flag} must name different columns of ${design}, from 1 to ${columns}, not ${words.join(",")}.`);
  return numbers.map((number) => number - 1);
}
