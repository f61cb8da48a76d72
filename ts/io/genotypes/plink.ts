/** Sets of PLINK's `.bed`, `.bim` and `.fam`, read a block at a time. */
import { fileError } from "../../errors.ts";
import type { Source } from "../../host/host.ts";
import { sliceOf } from "../source.ts";
import { type BimIndex, indexBim, someLines } from "./bim.ts";
import { readFam } from "./fam.ts";
import { type Block, type Genotypes, type Piece, type Samples, variantsPerBlock } from "./genotypes.ts";

export interface PlinkSet {
  bed: Source;
  bim: Source;
  fam: Source;
}

const MAGIC_BYTES = 3;

export async function checkMagic(bed: Source): Promise<void> {
  const [a, b, mode] = await sliceOf(bed, 0, Math.min(MAGIC_BYTES, bed.size));
  const unsupported = (what: string, cure: string) =>
    fileError(bed.name, `this is ${what}. ${cure}`, "UNSUPPORTED_FORMAT");
  if (a === 0x1f && b === 0x8b)
    throw unsupported("compressed", "Unpack it, and convert a VCF with `plink2 --make-bed`.");
  if (a !== 0x6c || b !== 0x1b || mode === undefined)
    throw fileError(bed.name, "this is not a PLINK .bed: it does not start with the bytes 6c 1b 01.");
  if (mode === 0) throw unsupported("a sample-major .bed", "Rewrite it with `plink --make-bed`.");
  if (mode !== 1) throw unsupported("a PLINK 2 .pgen", "Convert it with `plink2 --pfile … --make-bed`.");
}

function checkSame(first: Required<Samples>, other: Required<Samples>): void {
  const odd = first.ids.findIndex((id, i) => id !== other.ids[i] || first.families[i] !== other.families[i]);
  if (odd < 0 && first.count === other.count) return;
  const cause = odd < 0 ? `it has ${other.count} samples` : `its sample ${odd + 1} is ${other.ids[odd] ?? "missing"}`;
  throw fileError(
    other.source,
    `${cause}, unlike ${first.source}. All sets must have the same samples in the same order.`,
    "SIZE_MISMATCH",
  );
}

/** Whether a set has a variant with this line, which it finds by bisection if it is sorted by chromosome and position. */
async function holds({ bim, starts }: PlinkSet & BimIndex, line: string): Promise<boolean> {
  const cellsOf = (text: string): string[] => text.trim().split(/\s+/);
  const [chromosome, , , position] = cellsOf(line);
  const linesOf = async (block: number): Promise<string[]> =>
    new TextDecoder().decode(await sliceOf(bim, starts[block], starts[block + 1])).match(/\S.*/g) ?? [];
  let [low, high] = [0, starts.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    const [own, , , at] = cellsOf((await linesOf(middle))[0] ?? "");
    const isAfter = (own.localeCompare(chromosome, "en", { numeric: true }) || Number(at) - Number(position)) > 0;
    [low, high] = isAfter ? [low, middle] : [middle, high];
  }
  return (await linesOf(low)).some((own) => cellsOf(own).join() === cellsOf(line).join());
}

/** A pattern may catch a merged set beside its parts. The largest set is searched for each other's first variant. */
async function checkDistinct(sets: (PlinkSet & BimIndex)[]): Promise<void> {
  const largest = sets.reduce((most, own) => (own.variants > most.variants ? own : most));
  for (const set of sets) {
    if (set === largest || !(await holds(largest, set.first))) continue;
    throw fileError(
      set.bim.name,
      `its first variant is in ${largest.bim.name} too. Give each variant once.`,
      "INVALID_DATA",
    );
  }
}

export async function openPlink(sets: PlinkSet[], checkpoint: () => void): Promise<Genotypes> {
  const samples = await readFam(sets[0].fam);
  const bytesPerVariant = Math.ceil(samples.count / 4);
  const size = variantsPerBlock(bytesPerVariant);
  const indexed: (PlinkSet & BimIndex & { offset: number })[] = [];
  let variants = 0;
  for (const set of sets) {
    await checkMagic(set.bed);
    if (set !== sets[0]) checkSame(samples, await readFam(set.fam));
    const index = await indexBim(set.bim, size, checkpoint);
    const expected = MAGIC_BYTES + index.variants * bytesPerVariant;
    if (set.bed.size !== expected) {
      const cause = `it has ${set.bed.size} bytes, but the ${index.variants} variants of ${set.bim.name} and the ${samples.count} samples of ${set.fam.name} need ${expected}`;
      throw fileError(set.bed.name, `${cause}. It is cut short, or the three files are not one set.`, "SIZE_MISMATCH");
    }
    indexed.push({ ...set, ...index, offset: variants });
    variants += index.variants;
  }

  await checkDistinct(indexed);

  /** `start` and `end` count within the set, and lie in one of its blocks. */
  async function piece(set: (typeof indexed)[0], start: number, end: number): Promise<Piece> {
    const block = Math.floor(start / size);
    const [bed, lines] = await Promise.all([
      sliceOf(set.bed, MAGIC_BYTES + start * bytesPerVariant, MAGIC_BYTES + end * bytesPerVariant),
      sliceOf(set.bim, set.starts[block], set.starts[block + 1]),
    ]);
    const isWhole = end - start === Math.min(size, set.variants - block * size);
    return {
      first: set.offset + start,
      bed,
      bim: isWhole ? lines : someLines(lines, start % size, end - block * size),
    };
  }
  function blocks(start: number, end: number): Block[] {
    const found: Block[] = [];
    for (const set of indexed) {
      for (let edge = 0; edge < set.variants; edge += size) {
        const [from, to] = [Math.max(edge, start - set.offset), Math.min(edge + size, set.variants, end - set.offset)];
        if (from < to) found.push({ first: set.offset + from, read: () => piece(set, from, to) });
      }
    }
    return found;
  }
  return { samples, variants, bytesPerVariant, blocks };
}
