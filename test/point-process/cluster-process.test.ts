import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { clusterProcess, readResult, writeResult } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { range, sum } from "../support/algebra.ts";
import { bits } from "../support/bits.ts";
import {
  BACKENDS,
  expectClose,
  expectRefusal,
  noReferenceData,
  reference,
  scratchFolders,
} from "../support/environment.ts";
import { toyBrain } from "../support/foci.ts";

const { mask, voxels, world, inside } = toyBrain([24, 24, 20], 4);
const [SHARED, MOVED, EMPTY] = [
  [-46, 26, 30],
  [-6, 20, 30],
  [-26, 56, 30],
];
const { normal, uniform } = seeded(1);
const near = (centre, sd) => centre.map((own) => own + sd * normal());
/** Each study has both centres and one focus of background. In "b" the second centre is 8 mm further forward. */
const foci = range(60).flatMap((study) => {
  const places = [near(SHARED, 3), near([MOVED[0], MOVED[1] + 8 * (study % 2), MOVED[2]], 3)];
  places.push(world(voxels[Math.floor(voxels.length * uniform())]));
  return places.map(([x, y, z]) => ({ study, kind: "ab"[study % 2], x, y, z }));
});
const toy = {
  foci,
  mask,
  expectedCentres: 2,
  activationsPerStudy: 3,
  clusteredShare: 2 / 3,
  chains: 2,
  draws: 200,
  warmup: 100,
  thin: 2,
};
const spheres = [...SHARED, 12, ...MOVED, 16];
const apart = ({ x, y, z }, [a, b, c]) => Math.hypot(x - a, y - b, z - c);
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const folder = scratchFolders();

describe.each(BACKENDS)("on %s", (backend) => {
  test("the centres, their spread and the background are found", async () => {
    const ours = await clusterProcess({ ...toy, backend, spheres: [...SHARED, 12, ...EMPTY, 3] });
    const [[group], [held, empty]] = [ours.groups, ours.regions.rows];
    expect([group.name, group.studies, group.centreCount.median]).toEqual(["all", 60, 2]);
    expect(Math.abs(group.backgroundShare.mean - 1 / 3)).toBeLessThan(0.07);
    for (const centre of [SHARED, [-6, 24, 30]])
      expect(ours.centres.rows.find((row) => apart(row, centre) < 2).probability).toBeGreaterThan(0.95);
    // The 95% ellipsoid of a normal law with a standard deviation of 3, and of the mean of 60 draws from it.
    const volume = (4 / 3) * Math.PI * 7.815 ** 1.5 * 27;
    expectClose([held.studyVolume, held.volume], [volume, volume / 60 ** 1.5], 0.5, 0);
    expectClose([held.centres, held.probability, held.exactlyOne, held.newStudy, held.rHat], [1, 1, 1, 1, 1], 0.1);
    expect(empty).toMatchObject({ probability: 0, x: null, volume: null });
    expect(codes(ours)).toContain("NO_SINGLE_CENTRE");
    expect(group.checks.rows.filter(({ passed }) => passed).length).toBeGreaterThan(54);

    const total = (map) => sum(inside(map));
    expectClose([group.centreIntensity, group.centreHistogram].map(total), Array(2).fill(group.centreCount.mean), 1e-4);
    expectClose([total(group.intensity) / 60, total(group.predictive)], Array(2).fill(group.newStudy.mean), 0.01);
  });

  test("two groups differ where their centres do", async () => {
    const ours = await clusterProcess({ ...toy, backend, group: "kind", spheres, distances: [4, 12] });
    expect(ours.groups.map(({ name }) => name)).toEqual(["a", "b"]);
    const [same, , moved, far] = ours.comparisons.rows;
    expect(moved).toMatchObject({ groups: "b - a", differs: true, distance: 4 });
    expect(apart(moved, [0, 8, 0])).toBeLessThan(2.5);
    expect(moved.probability).toBeGreaterThan(0.98);
    expect(Math.max(same.probability, far.probability)).toBeLessThan(0.1);
    expect(ours.diagnostics.rows.map(({ parameter }) => parameter)).toContain("population centres in b");
  });
});

test("an ellipse is the margin of its ellipsoid", async () => {
  const { ellipsoids, ellipses } = await clusterProcess({ ...toy, draws: 50 });
  const [{ xx, xz, zz, x, z }, { major, minor, angle, first, second, plane }] = [ellipsoids.rows[1], ellipses.rows[4]];
  const [cos, sin] = [Math.cos, Math.sin].map((own) => own((angle * Math.PI) / 180));
  const [a, b] = [major, minor].map((own) => own ** 2 / 5.9914645);
  expect([plane, first, second]).toEqual(["xz", x, z]);
  expectClose([a * cos ** 2 + b * sin ** 2, (a - b) * cos * sin, a * sin ** 2 + b * cos ** 2], [xx, xz, zz], 1e-6);
});

test("several peaks of one region count once", async () => {
  const peaks = foci.flatMap(({ x, y, z, ...rest }) =>
    range(3).map(() => ({ ...rest, x: x + normal(), y: y + normal(), z: z + normal() })),
  );
  const { groups, diagnostics } = await clusterProcess({ ...toy, foci: peaks });
  expect(groups[0].centreCount.median).toBe(2);
  expect(diagnostics.rows.find(({ parameter }) => parameter === "share of multiple foci").mean).toBeGreaterThan(0.95);
});

test("repeated coordinates do not collapse a variance", async () => {
  const repeated = range(120).map((i) => ({ study: i % 100 < 40 ? i % 100 : 99, x: -26, y: 26, z: 30 }));
  const { centres, traces } = await clusterProcess({
    ...toy,
    foci: repeated,
    expectedCentres: 1,
    activationsPerStudy: 2,
  });
  // A millimetre of rounding gives 2.2 mm³.
  expect(centres.rows[0].studyVolume).toBeGreaterThan(0.5);
  expect(apart(centres.rows[0], [-26, 26, 30])).toBeLessThan(0.5);
  expect(traces.values.every(Number.isFinite)).toBe(true);
});

test("the number of centres follows a fixed cluster size, and not a learnt one", async () => {
  const [fixed, learnt] = [
    await clusterProcess({ ...toy, expectedCentres: 8, sensitivity: true, spheres }),
    await clusterProcess({ ...toy, expectedCentres: 8, clusterSizeShape: 1, warmup: 500 }),
  ];
  const [given, fewer, more] = fixed.sensitivity.rows.filter((_, i) => i % 2 === 0);
  expect(fixed.sensitivity.rows).toHaveLength(18);
  expect(given.centres).toBeCloseTo(fixed.groups[0].centreCount.mean, 9);
  expect(fewer.centres).toBeGreaterThan(4);
  expect(more.centres).toBeGreaterThan(fewer.centres + 0.5);
  expect(learnt.groups[0].centreCount.median).toBeLessThan(4);
});

test("any number of threads gives the same bits, which a folder keeps", async () => {
  const run = (threads) => clusterProcess({ ...toy, chains: 3, draws: 20, spheres, threads });
  const [one, two, out] = [await run(1), await run(2), folder()];
  expect(bits({ ...one, about: 0 })).toBe(bits({ ...two, about: 0 }));
  await writeResult(one, out);
  const read = await readResult(out);
  expect(read.centres).toEqual(one.centres);
  expect(Array.from(read.fit.values)).toEqual(Array.from(one.fit.values));
});

test("chains that disagree are warned of, in the report too", async () => {
  const [ours, out] = [
    await clusterProcess({ ...toy, expectedCentres: 40, chains: 6, draws: 8, warmup: 0, thin: 1 }),
    folder(),
  ];
  expect([ours.converged, codes(ours)]).toEqual([false, ["CHAINS_DISAGREE"]]);
  await writeResult(ours, out);
  expect(readFileSync(join(out, "report.html"), "utf8")).toContain("The chains disagree");
});

test.each([
  [{ clusteredShare: 1 }, "INVALID_OPTION", /clusteredShare.*below 1/],
  [{ clusteredShare: 0 }, "INVALID_OPTION", /clusteredShare.*above 0/],
  [{ expectedCentres: 0 }, "INVALID_OPTION", /expectedCentres.*positive/],
  [{ activationsPerStudy: -1 }, "INVALID_OPTION", /activationsPerStudy.*positive/],
  [{ studyCovariance: [1, 2, 0, 2, 1, 0, 0, 0, 1] }, "INVALID_OPTION", /studyCovariance.*positive definite/],
  [{ studyCovariance: [9, 2, 0, 1, 9, 0, 0, 0, 9] }, "INVALID_OPTION", /symmetric/],
  [{ peakCovariance: 0 }, "INVALID_OPTION", /peakCovariance.*positive definite/],
  [{ peakCovariance: [1, 1] }, "INVALID_OPTION", /1, 3 or 9/],
  [{ distances: [-1] }, "INVALID_OPTION", /negative/],
  [{ spheres: [200, 0, 0, 5] }, "INVALID_OPTION", /No voxel/],
  [{ regions: { ...mask, data: mask.data.map(() => 0) } }, "INVALID_DATA", /regions.*empty/],
  [{ foci: foci.slice(0, 3) }, "INVALID_DATA", /one experiment,.*at least 2/],
  [{ foci: foci.slice(0, 9), group: "kind" }, "INVALID_DATA", /one experiment in "b"/],
  [{ expectedCentres: 1e5 }, "LIMIT_EXCEEDED", /population centres/],
  [{ draws: 1e7, chains: 1000, thin: 1 }, "OUT_OF_MEMORY", /MB of memory/],
])("refusal %#", (options, code, message) => expectRefusal(clusterProcess({ ...toy, ...options }), code, message));

test.skipIf(noReferenceData)("the emotion data have a centre in each amygdala", async () => {
  const amygdalae = [
    [-20.3, -5.8, -19.8],
    [23.2, -6.9, -19.7],
  ];
  const { regions, groups, counts } = await clusterProcess({
    foci: reference("cbma-emotion", "foci.tsv"),
    spheres: amygdalae.flatMap((own) => [...own, 10]),
    chains: 2,
    draws: 100,
    warmup: 400,
    thin: 6,
  });
  expect(counts.studies).toBe(437);
  expect(Math.abs(groups[0].backgroundShare.mean - 0.22)).toBeLessThan(0.07);
  for (const row of regions.rows) expect(row.probability).toBeGreaterThan(0.99);
  // The right one misses the thesis's by more than this, as docs/validation.md shows.
  expect(apart(regions.rows[0], amygdalae[0])).toBeLessThan(3);
});

test("fixed priors that expect far more foci than there are get a warning", async () => {
  const short = { ...toy, activationsPerStudy: 40, chains: 1, draws: 4, warmup: 4, thin: 1 };
  const isWarned = async (more) =>
    (await clusterProcess({ ...short, ...more })).warnings.some(({ code }) => code === "PRIORS_EXCEED_FOCI");
  expect([await isWarned({}), await isWarned({ clusterSizeShape: 1 })]).toEqual([true, false]);
});
