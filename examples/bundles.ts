/** Simulated profiles along four tracts, for the cohort that has genotypes. */
import { CAUSAL, cohortCopies } from "./genotypes.ts";
import { seeded } from "./random.ts";

/** Each tract's number of nodes, and its side. */
const TRACTS = { af_left: [10, -1], af_right: [10, 1], cst_left: [8, -1], cst_right: [8, 1] };

/** All tracts share one factor, which falls with age and follows the causal variant. A second sets the sides apart. */
export function bundleProfiles(): string {
  const { normal } = seeded(15);
  const nodes = Object.entries(TRACTS).flatMap(([name, [length]]) =>
    Array.from({ length }, (_, m) => `${name}_${m + 1}`),
  );
  const rows = cohortCopies()[CAUSAL].map((copies, i) => {
    const age = Math.round(60 + 8 * normal());
    const [shared, asymmetry] = [normal() + copies - 0.04 * (age - 60), 0.8 * normal()];
    const values = Object.values(TRACTS).flatMap(([length, side]) => {
      const [level, tilt] = [0.5 * normal(), 0.5 * normal()];
      return Array.from({ length }, (_, m) => {
        const [bow, slope] = [Math.sin((Math.PI * m) / (length - 1)), Math.cos((Math.PI * m) / (length - 1))];
        const own = shared * (0.6 + 0.5 * bow) + side * asymmetry + level + tilt * slope + 0.3 * normal();
        return (0.42 + 0.1 * bow + 0.02 * own).toFixed(3);
      });
    });
    return [`s${i + 1}`, age, i % 2 ? "F" : "M", ...values];
  });
  return `${[["IID", "age", "sex", ...nodes], ...rows].join("\n")}\n`;
}
