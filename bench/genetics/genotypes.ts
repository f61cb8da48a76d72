/** Simulated PLINK files of any size, kept in the cache since they take a while to write. */
import * as fs from "node:fs";
import { join } from "node:path";
import { seeded } from "../../examples/random.ts";
import { CACHE } from "../../scripts/setup/shell.ts";
import { indices } from "../../ts/data/frame.ts";

const [FREQUENCIES, POOL_BYTES, AT_ONCE] = [50, 1 << 20, 4096];

/** Each variant is a stretch, at a random place, of a long run of calls with its allele frequency. */
function pools(missing: number): Uint8Array[] {
  const { uniform } = seeded(1);
  return indices(FREQUENCIES).map((k) => {
    const frequency = 0.01 + (0.49 * k) / (FREQUENCIES - 1);
    const [two, some] = [frequency ** 2, 1 - (1 - frequency) ** 2];
    const call = (draw: number): number => (draw < 0 ? 1 : draw < two ? 0 : draw < some ? 2 : 3);
    const next = (): number => call((uniform() - missing) / (1 - missing));
    return new Uint8Array(POOL_BYTES).map(() => next() | (next() << 2) | (next() << 4) | (next() << 6));
  });
}

/** The path of a `.bed` whose samples are s1, s2, …, with this share of missing calls. */
export function simulatedBed(samples: number, variants: number, missing = 0): string {
  const stem = join(CACHE, "genotypes", `${samples}-${variants}-${missing}`);
  if (fs.existsSync(`${stem}.fam`)) return `${stem}.bed`;
  fs.mkdirSync(join(stem, ".."), { recursive: true });
  const [all, { uniform }, stride] = [pools(missing), seeded(2), Math.ceil(samples / 4)];
  const perChromosome = Math.ceil(variants / 22);
  fs.writeFileSync(`${stem}.bed`, Uint8Array.of(0x6c, 0x1b, 0x01));
  fs.writeFileSync(`${stem}.bim`, "");
  for (let first = 0; first < variants; first += AT_ONCE) {
    const some = indices(Math.min(AT_ONCE, variants - first));
    const bytes = new Uint8Array(some.length * stride);
    for (const k of some) {
      const start = Math.floor(uniform() * (POOL_BYTES - stride));
      bytes.set(all[(first + k) % FREQUENCIES].subarray(start, start + stride), k * stride);
    }
    const position = (k: number): number => Math.ceil((1.3e8 * (1 + (k % perChromosome))) / perChromosome);
    const line = (k: number): string => `${1 + Math.floor(k / perChromosome)}\trs${k + 1}\t0\t${position(k)}\tA\tG\n`;
    fs.appendFileSync(`${stem}.bed`, bytes);
    fs.appendFileSync(`${stem}.bim`, some.map((k) => line(first + k)).join(""));
  }
  fs.writeFileSync(
    `${stem}.fam`,
    indices(samples)
      .map((i) => `s${i + 1} s${i + 1} 0 0 0 -9\n`)
      .join(""),
  );
  return `${stem}.bed`;
}

/** Writes a PLINK phenotype file of standard normal columns `${prefix}1`, `${prefix}2`, …, and gives their names. */
export function writeNoise(path: string, samples: number, prefix: string, columns: number, seed: number): string[] {
  const [{ normal }, names] = [seeded(seed), indices(columns).map((j) => `${prefix}${j + 1}`)];
  const rows = indices(samples).map((i) => [`s${i + 1}`, `s${i + 1}`, ...names.map(() => normal().toFixed(4))]);
  fs.writeFileSync(path, [["FID", "IID", ...names], ...rows].map((row) => `${row.join("\t")}\n`).join(""));
  return names;
}
