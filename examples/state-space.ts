/** Models and simulated series for the state-space examples. */
import { type Random, seeded } from "./random.ts";

/** Two AR(1) states with a coefficient of 0.6, each read with some noise. */
export const AR_MODEL = {
  transition: [
    [0.6, 0],
    [0, 0.6],
  ],
  transitionCovariance: [0.64, 0.64],
  observation: [
    [1, 0],
    [0, 1],
  ],
  observationCovariance: [0.1, 0.1],
  initialMean: [0, 0],
  initialCovariance: [1, 1],
};

/** A prior on two correlated variables, and a reading of the first with unit noise. */
export const POTENTIALS = [
  {
    variables: ["level", "slope"],
    mean: [0, 0],
    covariance: [
      [1, 0.5],
      [0.5, 1],
    ],
  },
  {
    variables: ["level", "reading"],
    information: [0, 0],
    precision: [
      [1, -1],
      [-1, 1],
    ],
  },
];

/** Probit labels of two features. The first weight goes from 2 to −2, the second stays at 1, and every tenth label is missing. */
export function driftingLabels(): string {
  const { normal } = seeded(31);
  const rows = Array.from({ length: 400 }, (_, t) => {
    const features = [normal(), normal()];
    const label = Number((2 - t / 100) * features[0] + features[1] + normal() > 0);
    return `${t % 10 === 9 ? "NA" : label},${features.map((own) => own.toFixed(3))}\n`;
  });
  return `label,x1,x2\n${rows.join("")}`;
}

/** Readings of AR(1) sources with standard normal steps. `mixing` has a row per channel, and `noise` is a deviation. */
export function mixedSources(
  steps: number,
  coefficients: number[],
  mixing: number[][],
  noise: number,
  { normal }: Random,
): number[][] {
  let sources = coefficients.map(() => 0);
  return Array.from({ length: steps }, () => {
    sources = sources.map((own, k) => coefficients[k] * own + normal());
    return mixing.map((row) => row.reduce((sum, weight, k) => sum + weight * sources[k], noise * normal()));
  });
}
