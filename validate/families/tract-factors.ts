/** The size and power of the test of common factors, and the number that parallel analysis keeps. */
import { type TractFactorsOptions, type TractFactorsResult, tractFactors } from "voxstat";
import { referenceData } from "../../bench/measure.ts";
import { seeded } from "../../examples/random.ts";
import { type Check, rateWithin, rejected } from "../check.ts";
import { plantedTracts, type TractStudy, tractStudies } from "../curves/many-tracts.ts";

const [NULL_RUNS, POWER_RUNS, COUNT_RUNS] = [500, 50, 100];
const COUNTS = [10, 20, 30, 40];
/** In standard deviations of a node, for one of age. */
const EFFECT = 0.17;
const TEST = { formula: "~ age + sex", test: "age", shuffles: 39 };

async function repeated<T>(
  runs: number,
  draw: () => TractStudy,
  more: Partial<TractFactorsOptions>,
  read: (result: TractFactorsResult) => T,
): Promise<T[]> {
  const all: T[] = [];
  for (let seed = 0; seed < runs; seed++) all.push(read(await tractFactors({ ...draw(), ...more, seed, threads: 1 })));
  return all;
}

async function* sizes(path: string): AsyncGenerator<Check> {
  const settings = [
    [40, "mixture"],
    [10, "mixture"],
    [10, "bootstrap"],
    [10, "permutation"],
  ] as const;
  for (const [tracts, inference] of settings) {
    const draw = tractStudies(path, { tracts, affected: 0, effect: 0 }, seeded(tracts));
    const p = await repeated(
      NULL_RUNS,
      draw,
      { ...TEST, inference, singleTracts: false, draws: 199 },
      ({ p = 1 }) => p,
    );
    yield rateWithin(`Size, ${tracts} tracts, ${inference}`, 5, rejected(p), 3, 7);
  }
}

async function* powers(path: string): AsyncGenerator<Check> {
  async function power(tracts: number, affected: number): Promise<number[]> {
    const draw = tractStudies(path, { tracts, affected, effect: EFFECT }, seeded(1));
    const both = await repeated(POWER_RUNS, draw, { ...TEST, draws: 20 * tracts - 1 }, ({ p = 1, singleTracts }) => [
      p,
      Math.min(...(singleTracts?.rows ?? []).map(({ pBonferroni }) => pBonferroni)),
    ]);
    return [0, 1].map((k) => rejected(both.map((own) => own[k])));
  }
  const [allAffected, someAffected]: number[][][] = [[], []];
  for (const count of COUNTS) allAffected.push(await power(count, count));
  for (const count of COUNTS) someAffected.push(count === 40 ? allAffected[3] : await power(40, count));
  const listed = (rates: number[][], k: number): string => rates.map((own) => `${own[k].toFixed(0)}%`).join(", ");
  yield {
    what: "Power with 10, 20, 30 and 40 tracts, all affected",
    published: "above single tracts",
    ours: listed(allAffected, 0),
    tolerance: `above Bonferroni's ${listed(allAffected, 1)}`,
    passed: allAffected.every(([ours, single]) => ours > single),
  };
  yield {
    what: "Power with 10, 20, 30 and 40 of 40 tracts affected",
    published: "rises",
    ours: listed(someAffected, 0),
    tolerance: "rises",
    passed: someAffected.every(([ours], k) => k === 0 || ours > someAffected[k - 1][0]),
  };
  yield {
    what: "The same for single tracts with Bonferroni",
    published: "a tie at 10",
    ours: listed(someAffected, 1),
    tolerance: "",
  };
}

async function* counts(): AsyncGenerator<Check> {
  for (const [factors, runs] of [
    [0, NULL_RUNS],
    [3, COUNT_RUNS],
  ]) {
    const draw = plantedTracts({ subjects: 100, tracts: 10, nodes: 12, factors }, seeded(2));
    const found = await repeated(runs, draw, {}, ({ factorCount }) => factorCount);
    const share = (100 * found.filter((own) => own === factors).length) / runs;
    const what = factors === 0 ? "Independent tracts: no factor is kept" : "Three planted factors: three are kept";
    yield { what, published: "", ours: `${share.toFixed(1)}%`, tolerance: "at least 92%", passed: share >= 92 };
  }
}

export async function* validate(): AsyncGenerator<Check> {
  const path = referenceData("tractometry-26-bundles", "rish0.csv");
  yield* sizes(path);
  yield* powers(path);
  yield* counts();
}
