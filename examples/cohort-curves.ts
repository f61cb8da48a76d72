/** Simulated profiles along one tract, for the cohort that has genotypes. */
import { CAUSAL, cohortCopies } from "./genotypes.ts";
import { seeded } from "./random.ts";

const NODES = 24;

/** The causal variant makes a narrow dip, which is small beside the differences between subjects. */
export function cohortCurves(): string {
  const { normal } = seeded(15);
  const nodes = Array.from({ length: NODES }, (_, m) => m / (NODES - 1));
  const rows = cohortCopies()[CAUSAL].map((copies, i) => {
    const [age, scores] = [Math.round(60 + 8 * normal()), [0.04, 0.03, 0.02].map((size) => size * normal())];
    const values = nodes.map((s) => {
      const own = scores.reduce((sum, score, l) => sum + score * Math.cos(Math.PI * l * s), 0);
      const dip = 0.012 * copies * Math.exp(-(((s - 0.4) / 0.08) ** 2));
      return (0.55 + 0.1 * Math.sin(Math.PI * s) - 0.002 * age + own - dip + 0.008 * normal()).toFixed(3);
    });
    return [`s${i + 1}`, age, ...values];
  });
  return `${[["IID", "age", ...nodes.map((_, m) => `fa_${m + 1}`)], ...rows].join("\n")}\n`;
}
