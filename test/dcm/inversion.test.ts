import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { dcm, huge, simulateDcm } from "voxstat";
import { simulatedCohort } from "../../bench/dcm/cohorts.ts";
import { TWO_REGIONS } from "../../examples/effective-connectivity.ts";
import { range } from "../support/algebra.ts";
import { bits } from "../support/bits.ts";
import { BACKENDS, expectClose, expectRefusal, noReferenceData, reference } from "../support/environment.ts";

const task = { model: TWO_REGIONS, events: "examples/events.tsv", tr: 2 };
const LINK = "occipital->temporal";
const ages = range(12).map((i) => ((i * 5) % 6) - 2.5);
const group = range(12).map((i) => (i < 6 ? "control" : "patient"));
const means = ({ estimates }) => estimates.rows.map(({ mean }) => mean);
const expectRising = ({ trace }) => expect(trace.filter((value, i) => value < trace[i - 1] - 1e-8)).toEqual([]);

const parameters = ages.map((age, i) => ({
  [LINK]: 0.4 + 0.06 * age,
  [`house:${LINK}`]: i < 6 ? -0.3 : 0.4,
  "face:occipital": 0.8,
  "house:occipital": 0.8,
}));
const simulated = await simulateDcm({ ...task, parameters, scans: 160, spread: 0.02, snr: 4 });
const [study, truth] = [{ ...task, data: simulated.data, noiseRate: 1e-3 }, simulated.truth.rows];
const rows = simulated.data.rows.slice(0, 160).map(({ occipital, temporal }) => [occipital, temporal]);

describe.each(BACKENDS)("%s", (backend) => {
  test.skipIf(noReferenceData)("ten subjects reach TAPAS's fit", async () => {
    const tapas = JSON.parse(readFileSync(reference("huge-reference", "r2_tapas_fit_K2.json"), "utf8"));
    const { data, group, ...design } = simulatedCohort("r2");
    const result = await huge({
      ...design,
      data: tapas.subjects.map((subject) => data[subject - 1]),
      clusters: 2,
      backend,
    });
    const [fit] = result.fits;
    expect(Math.abs(result.freeEnergy - tapas.F)).toBeLessThan(0.05);
    expectClose(
      fit.clusterMeans.rows.map(({ mean }) => mean),
      tapas.m.flat(),
      0.02,
    );
    expectClose(fit.assignments.values, tapas.q.flat(), 1e-6);
    expectClose(
      result.noise.rows.map(({ precision }) => precision),
      tapas.noisePrecision.flat(),
      0.01,
    );
    expectRising(fit);
  });

  test("single subjects' intervals cover the truth, and the true network wins", async () => {
    const result = await dcm({
      ...study,
      model: [{ ...TWO_REGIONS, name: "fixed", modulations: {} }, TWO_REGIONS],
      clusters: 2,
      group,
      backend,
    });
    const covered = result.estimates.rows.filter(({ subject, parameter, lower, upper }) => {
      const value = truth.find((row) => row.subject === subject)[parameter];
      return lower < value && value < upper;
    });
    expect(covered.length / result.estimates.rows.length).toBeGreaterThan(0.9);
    expect(result).toMatchObject({ model: "two regions", converged: true, balancedPurity: 1 });
    expect(result.comparison.rows[0].logBayesFactor).toBeLessThan(-100);
  });
});

test("the subgroups are found, and an empty cluster costs what it must", async () => {
  const options = { ...study, group, clusters: [1, 2, 3], restarts: 2 };
  const result = await huge(options);
  expect(result).toMatchObject({ clusters: 2, converged: true });
  expect(result.fits[1].balancedPurity).toBe(1);
  const empty = result.starts.rows.filter(({ start }) => start === "empty");
  expectClose(
    empty.map(({ freeEnergy }, i) => freeEnergy - result.fits[i].freeEnergy),
    [1, 2].map((k) => -Math.log((12 + k) / k)),
    1e-9,
  );
  expect(result.starts.rows).toHaveLength(9);
  result.fits.forEach(expectRising);
  expect(bits((await huge({ ...options, threads: 1 })).fits)).toBe(bits(result.fits));
});

test("a cluster that its prior holds fast gives the single-subject fits", async () => {
  const alone = await dcm(study);
  const held = await huge({
    ...study,
    clusters: 1,
    clusterDf: 1e6,
    meanStrength: 1e8,
    clusterVariance: 0.11,
    unclustered: "face:*",
  });
  expect(Math.abs(held.freeEnergy - alone.freeEnergy)).toBeLessThan(0.01);
  expectClose(means(held), means(alone), 1e-3);
  expect(held.fits[0].clusterMeans.rows.map(({ parameter }) => parameter)).not.toContain("face:occipital");
});

test.each([false, true])("a covariate's effect is recovered (per cluster: %s)", async (effectsPerCluster) => {
  const covariates = truth
    .map(({ subject }, i) => ({ participant_id: subject, age: ages[i], group: group[i] }))
    .reverse();
  const {
    fits: [fit],
  } = await huge({ ...study, covariates, group: "group", clusters: 2, clusterVariance: 0.001, effectsPerCluster });
  const effects = fit.effects.rows.filter(({ parameter }) => parameter === LINK);
  expect(fit.balancedPurity).toBe(1);
  expectClose(
    effects.map(({ mean }) => mean),
    range(1 + Number(effectsPerCluster)).map(() => (0.06 * Math.hypot(...ages)) / Math.sqrt(11)),
    0.03,
  );
  expectRising(fit);
});

test("confounds leave both the data and the prediction", async () => {
  const confounds = range(160).map((scan) => [Math.cos(scan / 5)]);
  const options = { ...task, confounds, restarts: 1 };
  const shifted = rows.map((row, scan) => row.map((value) => value + 100 + 7 * confounds[scan][0]));
  const [plain, moved] = [await dcm({ ...options, data: rows }), await dcm({ ...options, data: shifted })];
  expectClose(means(moved), means(plain), 1e-4);
  expect(confounds.reduce((sum, [value], scan) => sum + value * plain.fitted.values[2 * scan], 0)).toBeCloseTo(0, 10);
});

test("lengths may differ, and a heavy noise prior and spare clusters are warned of", async () => {
  const { subjects, warnings } = await huge({ ...task, data: [rows, rows.slice(0, 150)], clusters: 3, noiseRate: 50 });
  expect(subjects.rows.map(({ scans }) => scans)).toEqual([160, 150]);
  expect(warnings.map(({ code }) => code)).toEqual(["TOO_MANY_CLUSTERS", "NOISE_PRIOR"]);
});

test.each([
  [{ dt: 0.3 }, "INVALID_OPTION", /whole number of steps/],
  [{ events: undefined, inputs: range(2500).map(() => [0, 1]) }, "SIZE_MISMATCH", /2500 rows.*need 2560/],
  [{ events: undefined }, "INVALID_OPTION", /Resting-state data are not supported/],
  [{ model: { ...TWO_REGIONS, driving: {} } }, "INVALID_OPTION", /Resting-state data are not supported/],
  [{ model: { ...TWO_REGIONS, driving: { chair: ["temporal"] } } }, "SIZE_MISMATCH", /"chair".*face, house/],
  [{ model: { ...TWO_REGIONS, connections: ["occipital -> frontal"] } }, "INVALID_OPTION", /"frontal"/],
  [{ data: range(160).map((scan) => [scan, scan === 7 ? Number.NaN : scan % 3]) }, "INVALID_DATA", /"temporal".*row 8/],
  [{ data: range(160).map((scan) => [scan, 4]) }, "INVALID_DATA", /constant/],
  [{ clusterDf: 7 }, "INVALID_OPTION", /above 7/],
  [{ priorMean: [1, 0, 0, 0, 1, 1] }, "NO_SOLUTION", /unstable/],
  [{ unclustered: "*" }, "INVALID_OPTION", /no connection/],
])("refusal %#", (options, code, message) => expectRefusal(huge({ ...task, data: rows, ...options }), code, message));
