/** Simulated series: stationary ones, and a single trial with two bursts of activation. */
import { type Random, seeded } from "./random.ts";

const DISCARDED = 200;

/** An AR(1) series whose variance is that of `error`. */
export function autoregressive(length: number, rho: number, error: () => number): Float64Array {
  const [values, scale] = [new Float64Array(length), Math.sqrt(1 - rho * rho)];
  for (let t = -DISCARDED, value = 0; t < length; t++) {
    value = rho * value + scale * error();
    if (t >= 0) values[t] = value;
  }
  return values;
}

/** Two columns with an autocorrelation of 0.6: one standard normal, and one shifted by a half. */
export function stationarySeries(): string {
  const { normal } = seeded(21);
  const [left, right] = [0, 1].map(() => autoregressive(300, 0.6, normal));
  return `left,right\n${Array.from(left, (own, t) => `${own.toFixed(4)},${(right[t] + 0.5).toFixed(4)}\n`).join("")}`;
}

export const isBurst = (scan: number): boolean => (scan >= 20 && scan < 35) || (scan >= 60 && scan < 75);

/** 100 scans with an offset of 2, a trend of −1, unit noise, and a smooth filter of 10 taps that sum to 4. */
export function simulateTrial({ normal }: Random): number[] {
  const taps = Array.from({ length: 10 }, (_, k) => (8 / 11) * Math.sin((Math.PI * (k + 1)) / 11) ** 2);
  const response = (scan: number): number => taps.reduce((sum, tap, k) => sum + tap * Number(isBurst(scan - k)), 0);
  return Array.from({ length: 100 }, (_, scan) => 2 - (scan + 1) / 100 + response(scan) + normal());
}

export const trialSeries = (): string =>
  `visual\n${simulateTrial(seeded(22))
    .map((own) => `${own.toFixed(3)}\n`)
    .join("")}`;
