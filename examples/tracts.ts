/** Simulated profiles of fractional anisotropy along a tract. */
import { seeded } from "./random.ts";

const [SUBJECTS, NODES] = [60, 40];

/** Patients are lower near node 26, age lowers the whole profile, and a few subjects lack the first nodes. */
export function tractProfiles(): string {
  const { normal } = seeded(14);
  const nodes = Array.from({ length: NODES }, (_, m) => m / (NODES - 1));
  const rows = Array.from({ length: SUBJECTS }, (_, i) => {
    const [isPatient, age] = [i % 2, Math.round(45 + 10 * normal())];
    const scores = [0.02, 0.015, 0.01].map((size) => size * normal());
    const values = nodes.map((s, m) => {
      const mean = 0.45 + 0.12 * Math.sin(Math.PI * s) - 0.0015 * (age - 45);
      const lesion = 0.05 * isPatient * Math.exp(-(((s - 0.65) / 0.1) ** 2));
      const own = scores.reduce((sum, score, l) => sum + score * Math.cos(Math.PI * l * s), 0);
      return i % 17 === 5 && m < 3 ? "NA" : (mean - lesion + own + 0.008 * normal()).toFixed(3);
    });
    return [`s${i + 1}`, isPatient ? "patient" : "control", age, ...values];
  });
  return `${[["id", "group", "age", ...nodes.map((_, m) => `fa_${m + 1}`)], ...rows].join("\n")}\n`;
}
