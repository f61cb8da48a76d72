/** Table 6 of Winkler et al. (2014): the error rate and power of F and G when variances differ. */
import { permutationGlm, valuesOf } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { type Check, rateWithin, rejected } from "../check.ts";

/** Ten times the paper's, so that nearly all the Monte Carlo error in a comparison is the paper's own. */
const LOCATIONS = 10_000;

/** The published per cents are for F and for G. */
const SCENARIOS = [
  { sizes: [80, 30], variances: [5, 1], errors: [5.2, 5.0], power: [90.4, 92.3] },
  { sizes: [80, 30], variances: [1, 5], errors: [4.4, 4.4], power: [72.9, 72.9] },
  { sizes: [40, 30, 20, 10], variances: [15, 10, 5, 1], errors: [6.4, 5.7], power: [10.2, 19.4] },
  { sizes: [20, 20], variances: [1, 1], errors: [3.3, 3.3], power: [92.6, 92.6] },
  { sizes: [20, 20, 20, 20], variances: [1, 1, 1, 1], errors: [4.6, 4.5], power: [78.7, 78.1] },
  { sizes: [20, 20, 20, 20], variances: [1, 5, 10, 15], errors: [4.7, 4.8], power: [11.6, 19.3] },
];

export async function* unequalVariances(): AsyncGenerator<Check> {
  for (const [seed, { sizes, variances, errors, power }] of SCENARIOS.entries()) {
    const { normal } = seeded(seed);
    const groups = sizes.flatMap((size, group) => Array<number>(size).fill(group));
    const means = sizes.length === 2 ? [0, -1] : [0, -0.33, -0.67, -1];
    const contrasts = sizes.slice(1).map((_, row) => sizes.map((_, j) => Number(j === 0) - Number(j === row + 1)));
    const model = {
      design: groups.map((group) => sizes.map((_, j) => Number(j === group))),
      contrasts,
      ...(sizes.length > 2 && { fTests: contrasts.map(() => 1), fOnly: true }),
    };
    for (const [measure, effect, published, margin] of [
      ["type I error", 0, errors, 2.5],
      ["power", 1, power, 5],
    ] as const) {
      const data = groups.map((group) =>
        Float64Array.from({ length: LOCATIONS }, () => effect * means[group] + Math.sqrt(variances[group]) * normal()),
      );
      for (const [i, varianceGroups] of [undefined, groups].entries()) {
        const result = await permutationGlm({
          data,
          ...model,
          varianceGroups,
          shuffleBy: "flip",
          shuffles: 1000,
          seed,
        });
        const what = `Table 6, sizes ${sizes.join("/")}, variances ${variances.join("/")}: ${measure} of ${"FG"[i]}`;
        const ours = rejected(valuesOf(result.contrasts[0].pointwise.p));
        yield rateWithin(what, published[i], ours, published[i] - margin, published[i] + margin);
      }
    }
  }
}
