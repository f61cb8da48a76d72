/** The orientation of an Analyze 7.5 image, by SPM's conventions. */
import { type Affine, affineOf, guessedAffine, isInvertible, transform } from "../../data/affine.ts";
import type { Source } from "../../host/host.ts";
import { readMatlabMatrices } from "../matlab.ts";
import { readAll } from "../source.ts";

export async function analyzeAffine(
  { pixDims, littleEndian }: { pixDims: number[]; littleEndian: boolean },
  header: DataView,
  shape: number[],
  source: Source,
  warn: (code: string, text: string) => void,
): Promise<Affine> {
  warn("ORIENTATION_GUESSED", "Analyze files do not say which side is left. Check before you report a side.");
  const sidecar = await source.sibling?.((name) => name.replace(/(\.(hdr|img))?(\.gz)?$/i, ".mat"));
  if (sidecar) {
    const affine = await sidecarAffine(sidecar).catch(() => undefined);
    if (affine && isInvertible(affine)) return affine;
    warn("SIDECAR_IGNORED", `${sidecar.name} holds no orientation that could be read, so it was ignored.`);
  }
  const origin = [0, 1, 2].map((axis) => header.getInt16(253 + 2 * axis, littleEndian));
  const plausible = origin.every((index, axis) => index > -(shape[axis] ?? 1) && index < 2 * (shape[axis] ?? 1));
  const isSet = plausible && origin.some((index) => index !== 0);
  return guessedAffine(shape, pixDims.slice(1), isSet ? origin.map((index) => index - 1) : undefined);
}

/** Both matrices take indices from 1, and the older `M` still needs its x flipped. */
async function sidecarAffine(sidecar: Source): Promise<Affine | undefined> {
  const matrices = readMatlabMatrices(await readAll(sidecar, 1 << 24));
  const stored = matrices.get("mat") ?? matrices.get("M");
  if (!stored || stored.length < 16) return undefined;
  const fromOne = affineOf((row, column) => stored[4 * column + row] * (row === 0 && !matrices.has("mat") ? -1 : 1));
  const first = transform(fromOne, [1, 1, 1]);
  return affineOf((row, column) => (column === 3 ? first[row] : fromOne[row][column]));
}
