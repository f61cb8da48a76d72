/** A simulated twin study: a volume, and a tract whose middle is heritable. */
import { seeded } from "./random.ts";

const [PAIRS, NODES] = [120, 16];

export function twinTable(): string {
  const { normal, uniform } = seeded(11);
  const nodes = Array.from({ length: NODES }, (_, node) => node);
  const rows = Array.from({ length: PAIRS }, (_, pair) => {
    const [alike, age, sex] = [pair % 2 ? 0.5 : 1, 20 + Math.round(20 * uniform()), uniform() < 0.5 ? "F" : "M"];
    const measure = (heritability: number): number[] => {
      const shared = alike * heritability + 0.1;
      const both = Math.sqrt(shared) * normal();
      return [0, 1].map(() => both + Math.sqrt(1 - shared) * normal());
    };
    const [volume, tract] = [measure(0.7), nodes.map((node) => measure(node >= 5 && node < 12 ? 0.7 : 0))];
    return (pair % 20 === 19 ? [0] : [0, 1]).map((twin) => [
      pair + 1,
      alike === 1 ? "MZ" : "DZ",
      age,
      sex,
      Math.round(1200 - 2 * age + 100 * Number(sex === "M") + 80 * volume[twin]),
      ...tract.map((own) => (0.5 - 0.001 * age + 0.03 * own[twin]).toFixed(3)),
    ]);
  });
  const header = ["family", "zygosity", "age", "sex", "volume", ...nodes.map((node) => `fa_${node + 1}`)];
  return [header, ...rows.flat()].map((row) => `${row.join(",")}\n`).join("");
}
