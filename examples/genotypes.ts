/** A simulated cohort with genotypes, as the files of PLINK. */
import { type Random, seeded } from "./random.ts";

/** The two bits of 0, 1 and 2 copies, and of a missing call. */
const [CODES, MISSING] = [[3, 2, 0], 1];

/** A row of copies per variant, in Hardy-Weinberg proportions. */
export function simulateCopies(variants: number, samples: number, { uniform }: Random): number[][] {
  return Array.from({ length: variants }, () => {
    const frequency = 0.1 + 0.8 * uniform();
    return Array.from({ length: samples }, () => Number(uniform() < frequency) + Number(uniform() < frequency));
  });
}

/** NaN is a missing call. The samples are s1, s2, …, and the variants lie 600 kb apart on three chromosomes. */
export function plinkFiles(copies: number[][]): Record<"bed" | "bim" | "fam", Uint8Array> {
  const [stride, perChromosome] = [Math.ceil(copies[0].length / 4), Math.ceil(copies.length / 3)];
  const bed = new Uint8Array(3 + copies.length * stride);
  bed.set([0x6c, 0x1b, 0x01]);
  for (const [k, row] of copies.entries()) {
    for (const [i, own] of row.entries()) bed[3 + k * stride + (i >> 2)] |= (CODES[own] ?? MISSING) << (2 * (i % 4));
  }
  const text = (lines: string[]): Uint8Array => new TextEncoder().encode(`${lines.join("\n")}\n`);
  const place = (k: number): string =>
    `${1 + Math.floor(k / perChromosome)}\trs${k + 1}\t0\t${6e5 * (1 + (k % perChromosome))}`;
  return {
    bed,
    bim: text(copies.map((_, k) => `${place(k)}\tA\tG`)),
    fam: text(copies[0].map((_, i) => `s${i + 1} s${i + 1} 0 0 0 -9`)),
  };
}

export const [SAMPLES, CAUSAL] = [200, 140];

/** The cohort's 300 variants. The one with the index `CAUSAL` acts on its traits. */
export const cohortCopies = (): number[][] => simulateCopies(300, SAMPLES, seeded(11));

/** Age, sex, and twelve correlated regional volumes, of which the first three follow the causal variant. */
export function cohortTraits(): string {
  const [{ normal }, causal] = [seeded(12), cohortCopies()[CAUSAL]];
  const regions = Array.from({ length: 12 }, (_, j) => `volume_${j + 1}`);
  const rows = causal.map((copies, i) => {
    const [age, size] = [Math.round(60 + 8 * normal()), normal()];
    const volumes = regions.map((_, j) =>
      (10 - 0.02 * age + 0.7 * size + 0.7 * normal() + (j < 3 ? 0.9 * copies : 0)).toFixed(2),
    );
    return [`s${i + 1}`, age, i % 2 ? "F" : "M", ...volumes].join("\t");
  });
  return `${[["IID", "age", "sex", ...regions].join("\t"), ...rows].join("\n")}\n`;
}

export const cohortFiles = (): File[] =>
  Object.entries(plinkFiles(cohortCopies())).map(
    ([ending, bytes]) => new File([bytes as BlobPart], `cohort.${ending}`),
  );
