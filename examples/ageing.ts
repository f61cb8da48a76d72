/** A simulated study of ageing, for the single-index model. */
import { seeded } from "./random.ts";

const NODES = Array.from({ length: 20 }, (_, m) => m / 19);

/** FA along a tract. Sex acts at one end. Age and blood pressure lower the whole curve, ever faster; schooling does not. */
export function ageing(): string {
  const { normal, uniform } = seeded(14);
  const rows = Array.from({ length: 120 }, (_, i) => {
    const [age, pressure, schooling] = [55 + 30 * uniform(), 130 + 12 * normal(), 14 + 3 * normal()].map(Math.round);
    const [wear, level, tilt] = [age - 70 + 0.5 * (pressure - 130), normal(), normal()];
    const curve = NODES.map((s) => {
      const expected = 0.55 + 0.08 * Math.cos(5 * s) + 0.03 * (i % 2) * s * s - 0.025 * Math.exp(wear / 14);
      return (expected + 0.006 * level + 0.02 * tilt * Math.sin(4 * s) + 0.008 * normal()).toFixed(3);
    });
    return [`s${i + 1}`, i % 2 ? "M" : "F", age, pressure, schooling, ...curve];
  });
  return `${[["subject", "sex", "age", "pressure", "schooling", ...NODES.map((_, m) => `fa_${m + 1}`)], ...rows].join("\n")}\n`;
}
