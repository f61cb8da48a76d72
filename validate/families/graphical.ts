/** The errors of the mean-field family on small spin glasses. */
import { type BoltzmannInferResult, boltzmannInfer } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { indices } from "../../ts/data/frame.ts";
import type { Check } from "../check.ts";

const [SPINS, DRAWS] = [12, 50];
const NAMES = {
  meanField: "naive mean field",
  linearResponse: "linear response",
  tap: "TAP",
  adaptiveTap: "adaptive TAP",
};

type Method = keyof typeof NAMES;

const ROWS: [what: string, of: (result: BoltzmannInferResult) => ArrayLike<number>, errors: [Method, number][]][] = [
  [
    "Means",
    ({ means }) => means,
    [
      ["meanField", 0.018],
      ["tap", 0.0015],
      ["adaptiveTap", 0.0007],
    ],
  ],
  [
    "Covariances",
    ({ covariances }) => covariances?.values ?? [],
    [
      ["meanField", 0.054],
      ["linearResponse", 0.012],
      ["adaptiveTap", 0.0011],
    ],
  ],
  [
    "ln Z",
    ({ logPartition }) => [logPartition],
    [
      ["meanField", 0.2],
      ["tap", 0.005],
      ["adaptiveTap", 0.0016],
    ],
  ],
];

export async function* validate(): AsyncGenerator<Check> {
  const { normal } = seeded(1);
  const models = indices(DRAWS).map(() => ({
    edges: indices(SPINS).flatMap((i) => indices(i).map((j) => [i, j, (0.3 / Math.sqrt(SPINS)) * normal()])),
    fields: indices(SPINS).map(() => 0.3 * normal()),
  }));
  const exact = await Promise.all(models.map((model) => boltzmannInfer(model)));
  for (const [what, of, errors] of ROWS) {
    let before = Infinity;
    for (const [method, published] of errors) {
      const found = await Promise.all(models.map((model) => boltzmannInfer({ ...model, method })));
      const all = found.flatMap((own, draw) => Array.from(of(own), (value, i) => Math.abs(value - of(exact[draw])[i])));
      const ours = all.reduce((a, b) => a + b) / all.length;
      const passed = Math.abs(Math.log(ours / published)) <= Math.log(1.5) && ours < before;
      yield {
        what: `${what}: ${NAMES[method]}`,
        published: String(published),
        ours: ours.toPrecision(2),
        tolerance: "a factor of 1.5, and in order",
        passed,
      };
      before = ours;
    }
  }
}
