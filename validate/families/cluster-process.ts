/** The cluster process on Kang's three simulations and on the emotion data. */
import { type ClusterProcessOptions, type ClusterProcessResult, clusterProcess, type Image } from "voxstat";
import { referenceData } from "../../bench/measure.ts";
import { seeded } from "../../examples/random.ts";
import { indices } from "../../ts/data/frame.ts";
import type { Check } from "../check.ts";

type Place = Record<"x" | "y" | "z", number | null>;
type Focus = { study: number; x: number; y: number; z: number };

const { uniform, normal } = seeded(0);
/** The simulations are in voxels, which become mm here. This is the brain, as an ellipsoid of 228,000 of them. */
const HALF_AXES = [35, 44, 35];

const AMYGDALAE = [
  { side: "Left", centre: [-20.3, -5.8, -19.8], studies: 12_474, own: "138 or 87", one: 0.69, beyond: [0.983, 0.704] },
  { side: "Right", centre: [23.2, -6.9, -19.7], studies: 8559, own: "73 or 36", one: 0.9, beyond: [0.999, 0.932] },
];

const focus = (study: number, [x, y, z]: number[]): Focus => ({ study, x, y, z });
const about = (centre: number[], sd: number): number[] => centre.map((own) => own + sd * normal());
const apart = ({ x, y, z }: Place, [a, b, c]: number[]): number =>
  x === null || y === null || z === null ? Number.NaN : Math.hypot(x - a, y - b, z - c);

function poisson(mean: number): number {
  let count = 0;
  for (let product = uniform(); product > Math.exp(-mean); product *= uniform()) count++;
  return count;
}

function within(centre: number[], radii: number[]): number[] {
  const direction = about([0, 0, 0], 1);
  const scale = Math.cbrt(uniform()) / Math.hypot(...direction);
  return centre.map((own, axis) => own + radii[axis] * scale * direction[axis]);
}

function brainAbout(middle: number[]): Image {
  const [nx, ny, nz] = HALF_AXES.map((own) => 2 * own + 1);
  const radius = (voxel: number): number =>
    Math.hypot(
      ...[voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / nx / ny)].map(
        (at, axis) => at / HALF_AXES[axis] - 1,
      ),
    );
  const affine = [
    ...middle.map((own, i) => [...indices(3).map((j) => Number(i === j)), own - HALF_AXES[i]]),
    [0, 0, 0, 1],
  ];
  return {
    kind: "image",
    shape: [nx, ny, nz],
    affine,
    data: Uint8Array.from(indices(nx * ny * nz), (own) => Number(radius(own) <= 1)),
  };
}

/** From the paper's own terms: the expected centres, θ, ε|B| and the mean of Σ. */
function fit(
  foci: Focus[],
  middle: number[],
  [centres, size, background, variance]: number[],
): Promise<ClusterProcessResult> {
  const all = centres * size + background;
  return clusterProcess({
    foci,
    mask: brainAbout(middle),
    expectedCentres: centres,
    activationsPerStudy: all / new Set(foci.map(({ study }) => study)).size,
    clusteredShare: 1 - background / all,
    studyCovariance: [variance],
    peakCovariance: [1],
    peaksPerCentre: 10,
    chains: 2,
    draws: 1000,
    warmup: 1000,
    thin: 5,
  });
}

function mode({ traces: { values, columns } }: ClusterProcessResult): number {
  const counts = Array.from(values).filter((_, i) => i % columns === 0);
  const often = (count: number): number => counts.filter((own) => own === count).length;
  return [...new Set(counts)].sort((a, b) => often(b) - often(a))[0];
}

const shown = (what: string, published: number | string, ours: number | null, digits: number): Check => ({
  what,
  published: String(published),
  ours: ours?.toFixed(digits) ?? "none",
  tolerance: "",
});
const judged = (check: Check, low: number, high: number): Check => ({
  ...check,
  tolerance: low === high ? "equal" : `${Number(low.toPrecision(5))} to ${Number(high.toPrecision(5))}`,
  passed: Number(check.ours) >= low && Number(check.ours) <= high,
});
const worstMiss = ({ centres }: ClusterProcessResult, truth: number[][]): number =>
  Math.max(...truth.map((own) => Math.min(...centres.rows.map((row) => apart(row, own)))));

async function* fromTheModel(): AsyncGenerator<Check> {
  const truth = [
    [-18, -18, 0],
    [18, -18, 0],
    [0, 26, 0],
    [0, 0, 20],
    [0, 0, -20],
  ];
  const activations = (share: number): number[][] => [
    ...truth.flatMap((centre) => indices(poisson(50 * share)).map(() => about(centre, 3))),
    ...indices(poisson(30 * share)).map(() => within([0, 0, 0], HALF_AXES)),
  ];
  const foci = indices(15).flatMap((study) => {
    const peaks = activations(1 / 15 - 8 / 125).flatMap((centre) => indices(poisson(5)).map(() => about(centre, 1)));
    return [...activations(8 / 125), ...peaks].map((own) => focus(study, own));
  });
  const ours = await fit(foci, [0, 0, 0], [2, 100, 50, 4]);
  yield judged(shown("A, from the model with wrong priors: the mode of the number of centres", 5, mode(ours), 0), 5, 5);
  yield judged(shown("A: the worst distance to a true centre", "", worstMiss(ours, truth), 2), 0, 1.5);
}

async function* fromBalls(): AsyncGenerator<Check> {
  const truth = [
    [22, -6, -18],
    [-20, -6, -18],
  ];
  const foci = indices(5).flatMap((study) =>
    truth.flatMap((centre) => {
      const own = within(centre, [5, 5, 5]);
      return indices(20).map((i) => focus(study, i < 10 ? within(centre, [5, 5, 5]) : within(own, [1, 1, 1])));
    }),
  );
  const ours = await fit(foci, [0, -6, -18], [2, 100, 60, 4]);
  yield judged(shown("B, uniform balls: the mode of the number of centres", 2, mode(ours), 0), 2, 2);
  yield shown("B: the worst distance to a true centre", "", worstMiss(ours, truth), 2);
}

async function* fromSheet(): AsyncGenerator<Check> {
  const middle = [46, 55, 46];
  const onSheet = (): number[] => {
    const [tilt, turn, radius] = [Math.PI * (uniform() - 0.5), (Math.PI * (1 + uniform())) / 4, 20 + 5 * uniform()];
    const direction = [Math.sin(tilt) * Math.cos(turn), Math.sin(tilt) * Math.sin(turn), Math.cos(tilt)];
    return middle.map((own, axis) => own + radius * direction[axis]);
  };
  const foci = indices(350).map((i) =>
    focus(Math.floor(20 * uniform()), i < 300 ? onSheet() : within(middle, HALF_AXES)),
  );
  const { groups } = await fit(foci, middle, [5, 50, 60, 100]);
  yield judged(shown("C, a curved sheet: the mean number of centres", "about 7", groups[0].centreCount.mean, 1), 5, 9);
}

const emotion = (more: Partial<ClusterProcessOptions>): Promise<ClusterProcessResult> =>
  clusterProcess({
    foci: referenceData("cbma-emotion", "foci.tsv"),
    mask: referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz"),
    spheres: AMYGDALAE.flatMap(({ centre }) => [...centre, 10]),
    chains: 2,
    draws: 1000,
    warmup: 1500,
    thin: 10,
    ...more,
  });

async function* allEmotions(): AsyncGenerator<Check> {
  const { groups, regions } = await emotion({});
  const [{ centreCount, backgroundShare, newStudy, checks }] = groups;
  yield shown("Emotion: the mean number of centres", 42.6, centreCount.mean, 1);
  yield shown("Its SD", 1.4, centreCount.sd, 1);
  const meanWith = async (more: Partial<ClusterProcessOptions>): Promise<number> =>
    (await emotion({ ...more, chains: 1, draws: 200, warmup: 1000 })).groups[0].centreCount.mean;
  const [fewer, more] = [await meanWith({ expectedCentres: 25 }), await meanWith({ expectedCentres: 35 })];
  yield { ...shown("With 25 expected", 35.9, fewer, 1), tolerance: "fewer", passed: fewer < centreCount.mean };
  yield { ...shown("With 35 expected", 49.1, more, 1), tolerance: "more", passed: more > centreCount.mean };
  yield shown("With the paper's vague prior on η", 42.6, await meanWith({ peaksPerCentre: 1, peaksShape: 0.001 }), 1);
  yield judged(shown("The background's share", 0.22, backgroundShare.mean, 3), 0.15, 0.29);
  yield shown("A new study's activation centres", 5.62, newStudy.mean, 2);
  yield shown("Studies that pass the L-function check", 395, checks.rows.filter(({ passed }) => passed).length, 0);
  for (const [i, { side, centre, studies, own, one }] of AMYGDALAE.entries()) {
    const row = regions.rows[i];
    yield judged(shown(`${side} amygdala: mm from the paper's centre`, "", apart(row, centre), 1), 0, 3);
    yield judged(shown("The studies' ellipsoid, mm³", studies, row.studyVolume, 0), studies / 1.5, 1.5 * studies);
    yield shown("The centre's ellipsoid, mm³", own, row.volume, 0);
    yield shown("The probability of a centre", "over 0.999", row.probability, 3);
    yield shown("Of exactly one", one, row.exactlyOne, 2);
    yield shown("A new study's activation centres there", 0.09, row.newStudy, 2);
  }
}

async function* byValence(): AsyncGenerator<Check> {
  const { comparisons, regions } = await emotion({ group: "valence", levels: ["neg", "pos"], draws: 700 });
  for (const [i, { side, beyond }] of AMYGDALAE.entries())
    for (const [k, distance] of [2, 4].entries()) {
      const row = comparisons.rows.find((own) => own.region === regions.rows[i].region && own.distance === distance);
      const what = `${side} amygdala: positive and negative centres over ${distance} mm apart`;
      yield shown(what, beyond[k], row?.probability ?? null, 3);
    }
}

export async function* validate(): AsyncGenerator<Check> {
  for (const part of [fromTheModel, fromBalls, fromSheet, allEmotions, byValence]) yield* part();
}
