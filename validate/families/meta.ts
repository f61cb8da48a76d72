/** The null study of spline meta-regression, the error rates of ALE and MKDA, and the social corpus. */
import { ale, aleContrast, cbmr, type Image, mkda, readImage, type Table } from "voxstat";
import { referenceData } from "../../bench/measure.ts";
import { scatteredFoci } from "../../bench/meta/foci.ts";
import { leastP } from "../../ts/analyses/study/map-figures.ts";
import { indices } from "../../ts/data/frame.ts";
import { type Check, rateWithin, rejected } from "../check.ts";

const RUNS = 400;
const NULL_STUDIES = [
  ["Social processing", 599, 4934, 44],
  ["n-Back", 29, 640, 27],
  ["PTSD", 22, 154, 100],
] as const;

async function* nullStudy(mask: Image): AsyncGenerator<Check> {
  for (const [name, studies, foci, published] of NULL_STUDIES) {
    const { calibration } = await cbmr({
      foci: scatteredFoci(mask, studies, foci, 1),
      mask,
      draws: 100,
      nullModel: "model",
    });
    const [plain, floored] = [calibration?.falseRate, calibration?.flooredFalseRate].map(
      (rate) => 100 * (rate ?? Number.NaN),
    );
    yield {
      what: `${name}, ${foci} foci: any finding by FDR, with no floor`,
      published: `${published}%`,
      ours: `${plain.toFixed(1)}%`,
      tolerance: "",
    };
    yield rateWithin("The same, with p floored at 0.001", 0, floored, 0, 5);
  }
}

/** The mask at 6 mm, so that hundreds of whole analyses are quick. */
function coarse({ shape: [nx, ny, nz], affine, data }: Image): Image {
  const [cx, cy, cz] = [nx, ny, nz].map((length) => Math.floor(length / 3));
  const fine = (voxel: number): number =>
    3 * ((voxel % cx) + nx * ((Math.floor(voxel / cx) % cy) + ny * Math.floor(voxel / cx / cy)));
  const scaled = affine.map((row) => row.map((value, i) => (i < 3 ? 3 * value : value)));
  return {
    kind: "image",
    shape: [cx, cy, cz],
    affine: scaled,
    data: Uint8Array.from(indices(cx * cy * cz), (voxel) => Number(data[fine(voxel)] > 0)),
  };
}

async function* kernels(mask: Image): AsyncGenerator<Check> {
  const least = new Map<string, number[]>();
  const keep = (name: string, p: number): unknown => least.set(name, [...(least.get(name) ?? []), p]);
  for (const seed of indices(RUNS)) {
    const [foci, otherFoci]: Table[] = [30, 20].map((studies) =>
      scatteredFoci(mask, studies, 10 * studies, 2 * seed + studies / 10),
    );
    for (const [name, analysis] of [
      ["ALE", ale],
      ["MKDA", mkda],
    ] as const) {
      const { pointwise, clusterExtent, clusterMass } = await analysis({ foci, mask, draws: 199, seed });
      for (const [test, { pFwe }] of Object.entries({
        voxels: pointwise,
        "cluster size": clusterExtent,
        "cluster mass": clusterMass,
      }))
        keep(`${name}, 30 experiments: family-wise error by ${test}`, leastP(pFwe));
    }
    const { pointwise } = await aleContrast({ foci, otherFoci, mask, draws: 0, shuffles: 199, seed });
    keep("ALE subtraction, 30 against 20: family-wise error", leastP(pointwise.pFwe));
  }
  const margin = 300 * Math.sqrt(0.0475 / RUNS);
  // Sizes are whole numbers, and their ties make the test conservative.
  for (const [name, all] of least)
    yield rateWithin(name, 5, rejected(all.map((p) => p - 1e-8)), name.includes("size") ? 0 : 5 - margin, 5 + margin);
}

async function* social(mask: Image): AsyncGenerator<Check> {
  const foci = ["MNI", "Talairach"].map((space) => referenceData("cbma-social", `ALL_${space}.txt`));
  const { dice, covariateTests } = await cbmr({ foci, mask, formula: "~ sqrt(subjects)", compare: true });
  for (const [name, published, ours] of [
    ["uncorrected", 0.744, dice?.uncorrected],
    ["by FDR", 0.7176, dice?.fdr],
  ] as const)
    yield {
      what: `Social corpus: Dice with ALE, ${name}`,
      published: String(published),
      ours: ours?.toFixed(3) ?? "",
      tolerance: "± 0.08",
      passed: Math.abs((ours ?? 0) - published) <= 0.08,
    };
  yield {
    what: "Its z for the root of the sample size",
    published: "10.9",
    ours: covariateTests.rows[0].z?.toFixed(1) ?? "",
    tolerance: "",
  };
}

export async function* validate(): AsyncGenerator<Check> {
  const mask = await readImage(referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz"));
  yield* social(mask);
  yield* kernels(coarse(mask));
  yield* nullStudy(mask);
}
