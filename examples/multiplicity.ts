/** Simulated tables for the step-down tests, as the text of CSV files. */
import { seeded } from "./random.ts";

const csv = (rows: (string | number)[][]): string => `${rows.join("\n")}\n`;
const count = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** 40 correlated regions in 30 subjects. Patients are higher in the first 8. */
export function regions(): string {
  const { normal } = seeded(1);
  const rows = count(30).map((subject) => {
    const [shared, isPatient] = [normal(), subject >= 15];
    const values = count(40).map((v) =>
      (0.6 * shared + normal() + (isPatient && v < 8 ? 2.2 - 0.15 * v : 0)).toFixed(2),
    );
    return [isPatient ? "patient" : "control", ...values];
  });
  return csv([["group", ...count(40).map((v) => `region_${v + 1}`)], ...rows]);
}

/** Evoked responses of 30 subjects, every 10 ms. Patients have a smaller wave near 300 ms. */
export function waves(): string {
  const [{ normal }, times] = [seeded(2), count(61).map((i) => 10 * i)];
  const bump = (time: number, at: number): number => Math.exp(-(((time - at) / 60) ** 2));
  const rows = count(30).map((subject) => {
    const noise = count(13).map(normal);
    const own = (time: number): number => noise.reduce((sum, size, k) => sum + size * bump(time, 50 * k), 0);
    return [
      subject < 15 ? "control" : "patient",
      ...times.map((time) => (3 + own(time) + (subject < 15 ? 6 : 3.5) * bump(time, 300)).toFixed(2)),
    ];
  });
  return csv([["group", ...times], ...rows]);
}

/** 12 symptoms in 200 subjects. All grow with age, the treated are older, and treatment raises the first two. */
export function symptoms(): string {
  const { normal, uniform } = seeded(3);
  const rows = count(200).map((subject) => {
    const isTreated = subject % 2;
    const age = Math.round(50 + 6 * isTreated + 10 * normal());
    const logOdds = (v: number): number => -1.8 + 0.05 * (age - 50) + (v < 2 ? 1.4 * isTreated : 0);
    return [
      isTreated ? "treated" : "placebo",
      age,
      ...count(12).map((v) => Number(uniform() < 1 / (1 + Math.exp(-logOdds(v))))),
    ];
  });
  return csv([["arm", "age", ...count(12).map((v) => `symptom_${v + 1}`)], ...rows]);
}

/** 20 p-values, of which the first 5 are of real effects. */
export function pValues(): string {
  const { uniform } = seeded(4);
  return csv([
    ["test", "p"],
    ...count(20).map((i) => [`test_${i + 1}`, (uniform() * (i < 5 ? 0.01 : 1)).toPrecision(3)]),
  ]);
}
