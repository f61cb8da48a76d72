/** A made-up clinical network, a ring of spins and a sleeper, with samples of each. */
import { seeded } from "./random.ts";

export const CLINIC = {
  variables: [
    { name: "age", states: ["under70", "over70"], parents: [], table: [[0.6, 0.4]] },
    { name: "apoe", states: ["e4", "other"], parents: [], table: [[0.25, 0.75]] },
    {
      name: "amyloid",
      states: ["yes", "no"],
      parents: ["age", "apoe"],
      table: [
        [0.3, 0.7],
        [0.1, 0.9],
        [0.65, 0.35],
        [0.25, 0.75],
      ],
    },
    {
      name: "vascular",
      states: ["yes", "no"],
      parents: ["age"],
      table: [
        [0.1, 0.9],
        [0.35, 0.65],
      ],
    },
    {
      name: "pet",
      states: ["positive", "negative"],
      parents: ["amyloid"],
      table: [
        [0.9, 0.1],
        [0.08, 0.92],
      ],
    },
    {
      name: "memory",
      states: ["poor", "fair", "good"],
      parents: ["amyloid", "vascular"],
      table: [
        [0.6, 0.3, 0.1],
        [0.4, 0.35, 0.25],
        [0.25, 0.35, 0.4],
        [0.05, 0.2, 0.75],
      ],
    },
  ],
};

const RING = 6;
const coupling = (i: number, j: number): number => ([1, RING - 1].includes(Math.abs(i - j)) ? 0.3 : 0);
const csv = (rows: (string | number)[][]): string => `${rows.join("\n")}\n`;
const list = <T>(length: number, item: (i: number) => T): T[] => Array.from({ length }, (_, i) => item(i));

function pick(shares: number[], uniform: number): number {
  let left = uniform;
  return Math.max(
    0,
    shares.findIndex((share) => {
      left -= share;
      return left < 0;
    }),
  );
}

/** A fifth of the values are missing. */
export function clinicCases(): string {
  const [{ uniform }, { variables }] = [seeded(1), CLINIC];
  const row = (): string[] => {
    const drawn = new Map<string, number>();
    return variables.map(({ name, states, parents, table }) => {
      const state = pick(table[parents.reduce((index, parent) => 2 * index + (drawn.get(parent) ?? 0), 0)], uniform());
      drawn.set(name, state);
      return uniform() < 0.2 ? "" : states[state];
    });
  };
  return csv([variables.map(({ name }) => name), ...list(300, row)]);
}

export const ringCouplings = (): string => csv(list(RING, (i) => list(RING, (j) => coupling(i, j))));

/** By Gibbs sampling. */
export function ringSpins(): string {
  const [{ uniform }, spins] = [seeded(2), list(RING, () => 1)];
  const row = (): number[] => {
    for (let step = 0; step < 5 * RING; step++) {
      const field = spins.reduce((sum, other, j) => sum + coupling(step % RING, j) * other, 0);
      spins[step % RING] = 2 * uniform() - 1 < Math.tanh(field) ? 1 : -1;
    }
    return [...spins];
  };
  return csv([list(RING, (i) => `region${i}`), ...list(300, row)]);
}

/** Movement in epochs of sleep and waking. */
export function sleepScores(): string {
  const { uniform } = seeded(3);
  let isAwake = false;
  const epoch = (): string[] => {
    isAwake = isAwake !== uniform() < 0.05;
    return [["still", "some", "much"][pick(isAwake ? [0.1, 0.4, 0.5] : [0.8, 0.15, 0.05], uniform())]];
  };
  return csv([["movement"], ...list(400, epoch)]);
}
