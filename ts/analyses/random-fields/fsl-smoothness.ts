/** The `smoothness` file that FSL's smoothest writes. */
import { fileError } from "../../errors.ts";
import type { Inputs } from "../../io/inputs.ts";
import { type FileInput, openSource } from "../../io/source.ts";
import { readText } from "../../io/text.ts";

export interface FslSmoothness {
  dlh: number;
  volume: number;
  reselSize: number;
  fwhmVoxels?: number[];
}

/** A line is a keyword and its numbers. The verbose log adds a unit after them, and lines of its own. */
export async function readFslSmoothness(
  input: FileInput | undefined,
  inputs: Inputs,
): Promise<FslSmoothness | undefined> {
  if (input === undefined) return undefined;
  const source = await openSource(input, "smoothness");
  inputs.record("smoothness", [source]);
  const lines = (await readText(source)).split("\n").map((line) => line.trim().split(/[\s=:;]+/));
  const numbers = (keyword: string): number[] | undefined =>
    lines
      .findLast(([first]) => first.toLowerCase() === keyword.toLowerCase())
      ?.slice(1)
      .map((word) => Number(word.replace(",", ".")));
  const isSize = (value: number): boolean => value > 0 && Number.isFinite(value);
  const [dlh, volume, reselSize] = ["DLH", "VOLUME", "RESELS"].map((keyword) => {
    const [value = Number.NaN] = numbers(keyword) ?? [];
    if (isSize(value)) return value;
    const cause = `there is no line with ${keyword} and a positive number. Give the file that FSL's smoothest writes.`;
    throw fileError(source.name, cause, "INVALID_DATA");
  });
  const fwhm = numbers("FWHMvoxel");
  return { dlh, volume, reselSize, fwhmVoxels: fwhm?.length === 3 && fwhm.every(isSize) ? fwhm : undefined };
}
