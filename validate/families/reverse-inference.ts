/** The classifier on Kang's two simulations, on five emotions, and on those with their labels shuffled. */
import {
  type ClassifierScores,
  classifyFoci,
  convertFoci,
  type Image,
  type ReverseInferenceOptions,
  readImage,
  reverseInference,
  valuesOf,
} from "voxstat";
import { referenceData } from "../../bench/measure.ts";
import { type Random, seeded } from "../../examples/random.ts";
import { transform } from "../../ts/data/affine.ts";
import type { Check } from "../check.ts";

type Method = NonNullable<ReverseInferenceOptions["method"]>;
type Row = Record<string, string | number | null>;

/** Each covariance has one value on its diagonal and another off it. */
const CLUSTERS = [
  { centre: [-30, 20, 15], diagonal: 40, off: 1 },
  { centre: [30, -10, -10], diagonal: 30, off: 4 },
  { centre: [0, -40, 40], diagonal: 20, off: 2 },
];
const CASES = [
  {
    weights: ["110", "011", "101", "111"],
    limits: [0.52, 0.59],
    published: { clusterProcess: "0.77", gammaField: "0.76", naiveBayes: "0.575" },
  },
  {
    weights: ["111", "111", "222", "222"],
    limits: [0.34, 0.41],
    published: { clusterProcess: "0.45", gammaField: "0.51", naiveBayes: "0.32" },
  },
];
const EMOTIONS = ["sad", "happy", "anger", "fear", "disgust"];

const variantsOf = <Own extends Method>(
  ...methods: Own[]
): { method: Own; label: string; more?: { clusterSizeShape: number } }[] =>
  methods.flatMap((method) => [
    { method, label: method },
    ...(method === "clusterProcess"
      ? [{ method, label: `${method}, learned sizes`, more: { clusterSizeShape: 1 } }]
      : []),
  ]);

const sum = (values: number[]): number => values.reduce((total, own) => total + own, 0);

function within(what: string, published: string, value: number, limits?: number[]): Check {
  const [tolerance, passed] = [limits?.join(" to ") ?? "", limits && value >= limits[0] && value <= limits[1]];
  return { what, published, ours: value.toFixed(3), tolerance, passed };
}

const placeOf = ({ shape: [nx, ny], affine }: Image, at: number, jitter = (): number => 0): number[] =>
  transform(
    affine,
    [at % nx, Math.floor(at / nx) % ny, Math.floor(at / nx / ny)].map((own) => own + jitter()),
  );

function simulated(mask: Image, weights: string[], each: number, { uniform, normal }: Random): Row[] {
  const voxels = Array.from(mask.data.keys()).filter((at) => mask.data[at]);
  const poisson = (mean: number, draw: () => number[]): number[][] => {
    const points: number[][] = [];
    for (let product = uniform(); product > Math.exp(-mean); product *= uniform()) points.push(draw());
    return points;
  };
  const anywhere = (): number[] => placeOf(mask, voxels[Math.floor(uniform() * voxels.length)], () => uniform() - 0.5);
  return Array.from({ length: weights.length * each }, (_, study): Row[] => {
    const type = Math.floor(study / each);
    const clustered = CLUSTERS.flatMap(({ centre, diagonal, off }, i) =>
      poisson(Number(weights[type][i]), () => {
        const shared = Math.sqrt(off) * normal();
        return centre.map((own) => own + shared + Math.sqrt(diagonal - off) * normal());
      }),
    );
    const points = [...poisson(1, anywhere), ...clustered];
    return (points.length > 0 ? points : [[null, null, null]]).map(([x, y, z]) => ({ study, type, x, y, z }));
  }).flat();
}

async function* simulations(mask: Image): AsyncGenerator<Check> {
  for (const [i, { weights, limits, published }] of CASES.entries()) {
    const [foci, fresh] = [100, 1000].map((each) => simulated(mask, weights, each, seeded(each + i)));
    for (const { method, label, more } of variantsOf("gammaField", "clusterProcess", "naiveBayes")) {
      const model = await reverseInference({ foci, mask, group: "type", method, ...more, folds: 2, impact: false });
      const { accuracy, confusion } = (await classifyFoci({ model, foci: fresh, group: "type" }))
        .scores as ClassifierScores;
      const name = `Case ${i + 1}, ${label}`;
      yield within(`${name}: accuracy`, published[method], accuracy, method === "naiveBayes" ? undefined : limits);
      const inPair = confusion.flatMap((row, own) => row.filter((_, other) => own >> 1 === other >> 1));
      if (i === 1 && method !== "naiveBayes")
        yield within(`${name}: the right pair of types`, "", sum(inPair) / 4000, [0.73, 0.79]);
    }
  }
}

async function* emotions(mask: Image): AsyncGenerator<Check> {
  const given = { foci: referenceData("cbma-emotion", "foci.tsv"), group: "emotion", levels: EMOTIONS };
  const run = (method: Method, more: Partial<ReverseInferenceOptions> = {}) =>
    reverseInference({ ...given, mask, method, publication: "publication", impact: false, ...more });
  const alone = await run("naiveBayes", { publication: undefined, folds: 219 });
  yield within("Emotions, naiveBayes, leaving one study out: accuracy", "0.45", alone.accuracy, [0.38, 0.48]);
  const published: Partial<Record<Method, string>> = { clusterProcess: "0.83", gammaField: "0.85" };
  for (const { method, label, more } of variantsOf("gammaField", "clusterProcess", "lgcp", "cbmr", "naiveBayes")) {
    const { accuracy, balancedAccuracy, groups } = await run(method, { ...more, impact: method === "gammaField" });
    const [what, ours] = [
      `Emotions, ${label}: accuracy, and balanced`,
      `${accuracy.toFixed(3)}, ${balancedAccuracy.toFixed(3)}`,
    ];
    yield { what, published: published[method] ?? "", ours, tolerance: "under 0.6", passed: accuracy < 0.6 };
    if (!groups[2].impact) continue;
    const values = valuesOf(groups[2].impact);
    const top = Array.from(values.keys()).reduce((a, b) => (values[b] > values[a] ? b : a));
    const peak = `${values[top].toFixed(3)} at (${placeOf(mask, top).join(", ")})`;
    yield {
      what: "Its largest impact for anger",
      published: "0.024, inferior frontal gyrus",
      ours: peak,
      tolerance: "",
    };
  }
  const raw = await run("gammaField", { publication: undefined, estimator: "rawImportance" });
  yield within("Emotions, gammaField, raw importance sampling: accuracy", "0.85", raw.accuracy);
  const unreliable = raw.predictions.rows.filter(({ kHat }) => Number(kHat) > 0.7).length;
  yield within("The share of its studies with a k-hat above 0.7", "", unreliable / 219);

  const [{ foci, studies }, { uniform }] = [await convertFoci(given), seeded(1)];
  const balanced: number[] = [];
  for (let shuffle = 0; shuffle < 4; shuffle++) {
    const labels = studies.rows.map(({ emotion }) => ({ emotion, key: uniform() })).sort((a, b) => a.key - b.key);
    const covariates = studies.rows.map(({ study, publication }, i) => ({
      study,
      publication,
      emotion: labels[i].emotion,
    }));
    balanced.push((await run("gammaField", { foci, covariates, chains: 1 })).balancedAccuracy);
  }
  // Three standard errors of a mean over 4 × 219 guesses.
  yield within(
    "Emotions with shuffled labels, gammaField: mean balanced accuracy of 4",
    "0.2",
    sum(balanced) / 4,
    [0.157, 0.243],
  );
}

export async function* validate(): AsyncGenerator<Check> {
  const mask = await readImage(referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz"));
  yield* simulations(mask);
  yield* emotions(mask);
}
