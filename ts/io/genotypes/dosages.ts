/** Dosages in memory, read like the files of PLINK. */
import { indices } from "../../data/frame.ts";
import { VoxstatError } from "../../errors.ts";
import { type Block, type Dosages, type Genotypes, type Piece, variantsPerBlock } from "./genotypes.ts";

const refusal = (cause: string): VoxstatError => new VoxstatError("INVALID_DATA", `\`genotypes\`: ${cause}.`);

function check({ dosages, samples, variants }: Dosages): void {
  if (!Array.isArray(dosages) || !(dosages[0]?.length > 0)) throw refusal("`dosages` needs a row per variant");
  const count = samples?.length ?? dosages[0].length;
  if (variants && variants.length !== dosages.length)
    throw refusal(`there are ${variants.length} \`variants\`, but ${dosages.length} rows of \`dosages\``);
  const twice =
    samples && new Set(samples.map(String)).size < count && samples.find((id, i) => samples.indexOf(id) < i);
  if (twice) throw refusal(`the sample ${twice} comes twice`);
  for (const [k, row] of dosages.entries()) {
    if (row?.length !== count)
      throw refusal(`variant ${k + 1} has ${row?.length} dosages, but there are ${count} samples`);
    if (variants && !Number.isInteger(variants[k]?.position))
      throw refusal(`variant ${k + 1} needs a whole \`position\``);
    for (let i = 0; i < count; i++) {
      const own = row[i] ?? Number.NaN;
      if (typeof own !== "number" || own < 0 || own > 2)
        throw refusal(`variant ${k + 1} has the dosage ${own} in sample ${i + 1}. Dosages lie from 0 to 2, or are NaN`);
    }
  }
}

export function openDosages(given: Dosages): Genotypes {
  check(given);
  const [{ dosages, samples, variants }, count] = [given, given.dosages[0].length];
  function line(k: number): string {
    const { chromosome = 0, position = k + 1, rsid, effectAllele, otherAllele } = variants?.[k] ?? {};
    const cells = [chromosome, rsid, 0, position, effectAllele, otherAllele];
    return `${cells.map((cell) => String(cell ?? "").replace(/\s/g, "_") || ".").join(" ")}\n`;
  }
  function piece(first: number, length: number): Piece {
    const values = new Float64Array(length * count);
    for (let k = 0; k < length; k++) {
      for (let i = 0; i < count; i++) values[k * count + i] = dosages[first + k][i] ?? Number.NaN;
    }
    const lines = indices(length).map((k) => line(first + k));
    return { first, bim: new TextEncoder().encode(lines.join("")), dosages: values };
  }
  const size = variantsPerBlock(8 * count);
  const blocks = (start: number, end: number): Block[] =>
    indices(Math.ceil((end - start) / size)).map((block) => {
      const first = start + block * size;
      return { first, read: async () => piece(first, Math.min(size, end - first)) };
    });
  const ids = samples?.map(String);
  return { samples: { source: "genotypes", count, ids }, variants: dosages.length, bytesPerVariant: 8 * count, blocks };
}
