/** The simulations of conditional permutation. */
import { conditionalAssignments, conditionalPermutation, type Image, readImage } from "voxstat";
import { referenceData } from "../../bench/measure.ts";
import { type Random, seeded, smoothNoise } from "../../examples/random.ts";
import { type Check, rateWithin, rejected } from "../check.ts";

const [DATA_SETS, SHUFFLES] = [1000, 500];
const MODEL = { group: "group", formula: "~ x1 + x2" };

/** Table 1 of the paper: two covariates, the size of their cell and its number at risk. */
const PAPER = [
  [0, 0, 63, 32],
  [0, 1, 23, 16],
  [1, 0, 52, 21],
  [1, 1, 23, 16],
].flatMap(([x1, x2, size, atRisk]) => Array.from({ length: size }, (_, i) => ({ x1, x2, group: Number(i < atRisk) })));
const FIRST_CELL = [0.01691, 0.07711, 0.19631, 0.28839, 0.24852, 0.12617, 0.03748, 0.00639];

function near(what: string, expected: number, ours: number, tolerance: number, digits: number): Check {
  const passed = Math.abs(ours - expected) <= tolerance;
  return { what, published: String(expected), ours: ours.toFixed(digits), tolerance: `±${tolerance}`, passed };
}

async function* paperTable(): AsyncGenerator<Check> {
  const draws = 100_000;
  for (const sampler of ["exact", "chain", "metropolis"] as const) {
    const { labels, assignments } = await conditionalAssignments({
      ...MODEL,
      covariates: PAPER,
      sampler,
      shuffles: draws + 1,
    });
    const shares = new Float64Array(64);
    for (let j = 1; j <= draws; j++) {
      let count = 0;
      for (const label of labels.values.subarray(j * labels.columns).subarray(0, 63)) count += label;
      shares[count] += 1 / draws;
    }
    if (sampler === "exact") {
      yield near("The paper's table: allowed assignments / 10⁴³", 4.254508, assignments.possible / 1e43, 1e-6, 6);
      yield near("Those within its cells / 10⁴³", 1.05734, 10 ** (assignments.log10Possible.strata - 43), 1e-6, 6);
    }
    const error = Math.max(...FIRST_CELL.map((share, i) => Math.abs(share - shares[28 + i])));
    yield near(`Largest error in the first cell's probabilities, \`${sampler}\``, 0, error, 0.005, 4);
    if (sampler === "metropolis")
      yield near("Its acceptance rate", 0.7116, assignments.chain?.acceptanceRate ?? 0, 0.002, 4);
  }
}

function confounded(subjects: number, { uniform }: Random): { x1: number; x2: number; group: number }[] {
  return Array.from({ length: subjects }, () => {
    const [x1, x2] = [Number(uniform() < 0.5), Number(uniform() < 0.5)];
    return { x1, x2, group: Number(uniform() < 1 / (1 + Math.exp(1.5 - 1.5 * x1 - 1.5 * x2))) };
  });
}

async function* smoothImages(): AsyncGenerator<Check> {
  const [shape, subjects, size] = [[16, 16, 16], 160, 16 ** 3];
  const isInBlob = (v: number): boolean => Math.hypot((v % 16) - 8, ((v >> 4) % 16) - 8, (v >> 8) - 8) <= 3;
  const blob = Array.from({ length: size }, (_, v) => v).filter(isInBlob);
  // Smoothing is most of the cost, so each data set takes its subjects from one stock of independent fields.
  const random = seeded(0);
  const stock = Array.from({ length: 4000 }, () => smoothNoise(shape, 3, random));
  const p: Record<string, number[]> = { conditional: [], mass: [], ordinary: [], chain: [] };
  for (let seed = 0; seed < DATA_SETS; seed++) {
    const [covariates, values] = [confounded(subjects, random), new Float32Array(subjects * size)];
    for (const [i, { x1, x2 }] of covariates.entries()) {
      const other = i + Math.floor((stock.length - i) * random.uniform());
      [stock[i], stock[other]] = [stock[other], stock[i]];
      values.set(stock[i], i * size);
      for (const v of blob) values[i * size + v] += x1 + x2;
    }
    const study = {
      ...MODEL,
      covariates,
      data: { shape: [...shape, subjects], data: values },
      shuffles: SHUFFLES,
      seed,
      threads: 1,
    };
    for (const [name, more] of Object.entries({
      conditional: {},
      chain: { sampler: "chain", thin: 1 },
      ordinary: { scheme: "ordinary" },
    } as const)) {
      if (name === "ordinary" && seed >= DATA_SETS / 10) continue;
      const [{ pointwise, clusterMass }] = (await conditionalPermutation({ ...study, ...more })).contrasts;
      p[name].push(pointwise.leastPFwe);
      if (name === "conditional") p.mass.push(clusterMass?.leastPFwe ?? 0);
    }
  }
  yield rateWithin("Smooth noise: family-wise error of voxels", 5, rejected(p.conditional), 3.2, 6.8);
  yield rateWithin("Of cluster mass", 5, rejected(p.mass), 3.2, 6.8);
  yield rateWithin("Of voxels, by a chain of single steps from the hub", 5, rejected(p.chain), 3.2, 6.8);
  yield rateWithin(
    "Of voxels, by ordinary permutation, in 100 data sets (must be far too high)",
    5,
    rejected(p.ordinary),
    50,
    100,
  );
}

async function* realImages(): AsyncGenerator<Check> {
  const [data, whole]: Image[] = await Promise.all(
    ["contrasts", "mask"].map((name) => readImage(referenceData("emotion-regulation-30", `${name}.nii.gz`))),
  );
  const slice = (voxel: number): number => Math.floor(voxel / (whole.shape[0] * whole.shape[1]));
  const mask = {
    ...whole,
    data: Uint8Array.from(whole.data, (inside, v) => (slice(v) >= 12 && slice(v) < 18 ? inside : 0)),
  };
  const p = { pointwise: [] as number[], clusterMass: [] as number[], clusterExtent: [] as number[] };
  for (let seed = 0; seed < DATA_SETS; seed++) {
    const covariates = confounded(data.shape[3], seeded(seed + 1));
    const { contrasts } = await conditionalPermutation({ ...MODEL, covariates, data, mask, shuffles: SHUFFLES, seed });
    for (const name of Object.keys(p) as (keyof typeof p)[]) p[name].push(contrasts[0][name]?.leastPFwe ?? 0);
  }
  yield rateWithin("Real images: family-wise error of voxels", 5, rejected(p.pointwise), 3.2, 6.8);
  yield rateWithin("Of cluster mass", 5, rejected(p.clusterMass), 3.2, 6.8);
  yield rateWithin("Of cluster extent (discrete, so it may fall lower)", 5, rejected(p.clusterExtent), 0, 6.8);
}

export async function* validate(): AsyncGenerator<Check> {
  yield* paperTable();
  yield* smoothImages();
  yield* realImages();
}
