import { describe, expect, test } from "vitest";
import { lgcp } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { range, sum } from "../support/algebra.ts";
import { BACKENDS, expectClose, expectRefusal, noReferenceData, reference } from "../support/environment.ts";
import { fociRows, toyBrain } from "../support/foci.ts";

const { mask, voxels, world, inside } = toyBrain([14, 12, 10], 4);
const centres = { a: [8, 4, 12], b: [-20, 0, 8] };
const within = (centre, radius) =>
  voxels.filter((at) => Math.hypot(...world(at).map((own, i) => own - centre[i])) <= radius);
const { uniform } = seeded(1);
const pick = (all, count) => range(count).map(() => all[Math.floor(all.length * uniform())]);
const studies = range(60).map((i) => {
  const [task, age] = ["ab"[i % 2], 20 + i];
  const foci = [...pick(voxels, 3 + (i % 3)), ...pick(within(centres[task], 7), 2)];
  return { foci, task, age, isA: 1 - (i % 2), isB: i % 2, size: 10 + (i % 7), paper: `p${Math.floor(i / 3)}` };
});
const foci = fociRows(studies, world);
const toy = { foci, mask, shortestWave: 14, rhoMin: 0.006, draws: 60, warmup: 50 };
const brief = { ...toy, shortestWave: 30, draws: 6, warmup: 0 };
const spheres = [...centres.a, 7, ...centres.b, 7];
const scalar = ({ diagnostics }, name) => diagnostics.rows.find(({ parameter }) => parameter === name);
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const near = (map, centre) => map.data[within(centre, 1)[0]];

test.each(BACKENDS)("two groups get their own peaks, regions and counts on %s", async (backend) => {
  const ours = await lgcp({ ...toy, backend, group: "task", global: ["size"], publication: "paper", spheres });
  expect(ours.groups.map(({ name }) => name)).toEqual(["a", "b"]);
  expect(ours.counts.foci).toBe(360);
  for (const { name, intensity, lower, upper, foci } of ours.groups) {
    expectClose([sum(inside(intensity))], [foci.mean], 1e-5);
    expect(Math.abs(foci.mean - 6)).toBeLessThan(0.7);
    expectClose([foci.mean], [scalar(ours, `foci[${name}]`).mean], 1e-3);
    expect(near(lower, centres[name])).toBeGreaterThan((2 * 6) / voxels.length);
    expect(near(upper, centres[name])).toBeGreaterThan(near(intensity, centres[name]));
  }
  const [a, b] = ours.groups.map(({ intensity }) => inside(intensity));
  expectClose(
    inside(ours.intensity),
    a.map((own, i) => (own + b[i]) / 2),
    1e-5,
  );
  const [{ name, z, masked }] = ours.groupContrasts;
  expect(name).toBe("b − a");
  expect(near(z, centres.a)).toBeLessThan(-2);
  expect(near(z, centres.b)).toBeGreaterThan(2);
  const active = inside(ours.active);
  expectClose([sum(active) / voxels.length], [0.25], 0.002);
  expect(inside(masked)).toEqual(inside(z).map((own, i) => (active[i] && Math.abs(own) >= 2 ? own : 0)));

  const region = (quantity) => ours.regions.rows.find((row) => row.group === "a" && row.quantity === quantity);
  expectClose([region("foci").mean], [sum(within(centres.a, 7).map((at) => ours.groups[0].intensity.data[at]))], 1e-5);
  expectClose([region("probability").median], [1 - Math.exp(-region("foci").median)], 1e-3);
  expectClose([region("newProbability").median], [1 - (1 + region("foci").median / 10) ** -10], 1e-3);
  expect(Math.abs(region("share").mean - 1 / 3)).toBeLessThan(0.1);
  expect(ours.randomEffects.rows.map(({ studies, foci }) => [studies, foci])).toEqual(range(20).map(() => [3, 18]));
  expect(ours.countCheck.coverage).toBe(1);
  expect(ours.trajectories.acceptance).toBeGreaterThan(0.5);
  expect([ours.fit.method, ours.fit.groups, ours.mapDraws, ours.approximate]).toEqual(["lgcp", 2, 120, false]);
});

/** Within a posterior standard deviation, in every region and scalar. */
function expectAgreement(ours, exact) {
  const [rows, others] = [exact, ours].map(({ regions, diagnostics }) => [...regions.rows, ...diagnostics.rows]);
  for (const [i, { mean, sd, parameter }] of rows.entries())
    expect(Math.abs(others[i].mean - mean), parameter).toBeLessThan(sd);
}

test("the cut and the approximation agree with the reference mode", async () => {
  const base = { ...toy, spheres, shortestWave: 10, rhoMin: 0.008, draws: 100 };
  const exact = await lgcp({ ...base, untruncated: true });
  expect([exact.shortestWave, exact.coefficients.rows[0].varianceDropped < 1e-6]).toEqual([0, true]);
  for (const laplace of [false, true]) {
    const ours = await lgcp({ ...base, laplace });
    expect(ours.waves).toBeLessThan(exact.waves / 2);
    expectAgreement(ours, exact);
  }
});

test("a 4 mm lattice agrees with the voxels, and a small mask gets no coarser one", async () => {
  const { mask } = toyBrain([30, 26, 22], 2);
  const base = { ...toy, mask, spheres, shortestWave: 10, rhoMin: 0.008, draws: 80, mapDraws: 80 };
  const [coarse, fine] = [await lgcp({ ...base, cellSize: 16 }), await lgcp({ ...base, cellSize: 2 })];
  expect([coarse.cellSize, fine.cellSize]).toEqual([4, 2]);
  expect(codes(coarse)).not.toContain("COARSE_LATTICE");
  expectAgreement(coarse, fine);
});

test("a local covariate's effect is found where it acts, and at chosen values", async () => {
  const aged = studies.map((own) => ({
    ...own,
    foci: [...pick(voxels, 4), ...pick(within(centres[own.age > 49 ? "b" : "a"], 7), 3)],
  }));
  const at = ["age=25", "age = 75 isB=1", "isA=1"];
  const ours = await lgcp({
    ...toy,
    foci: fociRows(aged, world),
    local: ["isA", "age", "isB"],
    at,
    laplace: true,
    draws: 30,
  });
  expect(ours.coefficients.rows.map(({ term }) => term)).toEqual(["isA", "age", "isB"]);
  expectClose([ours.coefficients.rows[1].centre, ours.coefficients.rows[1].scale], [49.5, Math.sqrt(305)], 1e-12);
  expect([ours.approximate, ours.converged, ours.trajectories, ours.effects.length]).toEqual([
    true,
    true,
    undefined,
    1,
  ]);
  const [{ ratio, ratioLower, ratioUpper, masked }] = ours.effects;
  expect(near(ratioUpper, centres.a)).toBeLessThan(1);
  expect(near(ratioLower, centres.b)).toBeGreaterThan(1);
  expect(inside(masked)).toEqual(inside(ratio).map((own, i) => (inside(ours.active)[i] ? own : 1)));
  const [young, old, usual] = ours.profiles.map(({ intensity }) => intensity);
  expect(near(young, centres.a)).toBeGreaterThan(3 * near(old, centres.a));
  expect(usual.data).toEqual(ours.groups[0].intensity.data);
});

test("with flat fields a group's count has the Poisson posterior", async () => {
  const ours = await lgcp({
    ...brief,
    local: ["task"],
    at: ["task=b"],
    sigmaScale: 1e-5,
    draws: 2000,
    warmup: 100,
    mapDraws: 4,
  });
  for (const name of ["a", "b"]) {
    const { mean, sd } = scalar(ours, `foci[${name}]`);
    expect(Math.abs(mean - 6)).toBeLessThan(0.04);
    expectClose([sd], [Math.sqrt(180) / 30], 0.06, 0);
  }
  expect(ours.profiles[0].foci).toEqual(ours.groups[1].foci);
  expect(ours.randomEffects.rows).toEqual([]);
});

test("threads do not change the draws, and κ can be learned", async () => {
  const options = { ...brief, publication: "study", learnKappa: true, warmup: 40 };
  const [one, two] = [await lgcp({ ...options, threads: 1 }), await lgcp({ ...options, threads: 2 })];
  expect(one.traces).toEqual(two.traces);
  expect(one.intensity.data).toEqual(two.intensity.data);
  expect(scalar(one, "kappa").median).toBeGreaterThan(15);
  expect(one.randomEffects.rows.length).toBe(60);
});

test("it warns of short chains, of ρ at a bound, and of foci outside the mask", async () => {
  const outside = [...foci, { ...foci[0], x: 200 }];
  expect(codes(await lgcp({ ...brief, foci: outside }))).toEqual(
    expect.arrayContaining(["FOCI_DROPPED", "CHAINS_DISAGREE"]),
  );
  const hot = studies.map((own) => ({ ...own, foci: [...own.foci, ...pick(within(centres.a, 1), 3)] }));
  const bounded = await lgcp({
    ...toy,
    foci: fociRows(hot, world),
    rhoMin: 0.002,
    rhoMax: 0.004,
    laplace: true,
    draws: 10,
  });
  expect(codes(bounded)).toContain("RHO_AT_BOUND");
});

test("a single focus is fitted by the chains, and is too little for the approximation", async () => {
  const one = { ...brief, foci: foci.slice(0, 1), warmup: 30 };
  expect(sum(inside((await lgcp(one)).intensity))).toBeLessThan(10);
  await expectRefusal(lgcp({ ...one, laplace: true }), "NO_SOLUTION", /leave out `laplace`/);
});

test.each(
  [
    [{ group: "task", local: ["isA"] }, "INVALID_DESIGN", /rank deficient: "isA"/],
    [{ local: ["isA", "isB"], global: ["task"] }, "INVALID_DESIGN", /rank deficient: "task\[b\]"/],
    [{ local: ["aeg"] }, "INVALID_OPTION", /no column "aeg"/],
    [
      { foci: foci.map((row) => ({ ...row, age: row.study === 3 ? null : row.age })), local: ["age"] },
      "INVALID_DATA",
      /no "age"/,
    ],
    [
      { foci: foci.map((row) => ({ ...row, x: row.isB ? 200 : row.x })), local: ["isA", "isB"] },
      "INVALID_DATA",
      /have no foci/,
    ],
    [{ delta: 2.5 }, "INVALID_OPTION", /delta/],
    [{ delta: 0 }, "INVALID_OPTION", /delta/],
    [{ rhoMin: 0.2 }, "INVALID_OPTION", /below `rhoMax`/],
    [{ rhoMin: 2e-5, shortestWave: 0 }, "INVALID_OPTION", /negative eigenvalues/],
    [{ learnKappa: true }, "INVALID_OPTION", /needs `publication`/],
    [{ regions: toyBrain([7, 6, 5], 8).mask }, "GRID_MISMATCH", /not on the same grid/],
    [{ at: ["age=3"] }, "INVALID_OPTION", /not in the model/],
    [{ group: "task", at: ["task=c"] }, "INVALID_OPTION", /It has/],
    [{ local: ["age"], at: ["age=old"] }, "INVALID_OPTION", /not a number/],
  ].map(([options, code, message]) => ({ options, code, message })),
)("it refuses with $message", ({ options, code, message }) =>
  expectRefusal(lgcp({ ...brief, ...options }), code, message),
);

describe.skipIf(noReferenceData)("the working-memory data", () => {
  test("with flat fields give the negative binomial regression of the counts", async () => {
    const [foci, covariates, mask] = ["foci.tsv", "studies.tsv", "mask.nii.gz"].map((name) =>
      reference("cbma-working-memory", name),
    );
    const model = { local: ["verbal", "nonverbal", "age_std"], global: ["inv_sqrt_n_std"], publication: "publication" };
    const ours = await lgcp({
      foci,
      covariates,
      mask,
      ...model,
      sigmaScale: 1e-5,
      cellSize: 12,
      shortestWave: 80,
      pathLength: 2,
      draws: 700,
      mapDraws: 4,
    });
    expect([ours.counts.studies, ours.counts.foci, ours.randomEffects.rows.length]).toEqual([157, 2107, 89]);
    for (const [name, oracle] of Object.entries({
      "foci[verbal]": 13.03,
      "mu[age_std]": -0.152,
      "b[inv_sqrt_n_std]": -0.013,
    }))
      expect(Math.abs(scalar(ours, name).median - oracle), name).toBeLessThan(0.15 * scalar(ours, name).sd);
  });
});

test.skipIf(noReferenceData)("a Laplace fit that runs away on a coarse lattice is refused", () => {
  const [foci, covariates, mask] = ["foci.tsv", "studies.tsv", "mask.nii.gz"].map((name) =>
    reference("cbma-working-memory", name),
  );
  const model = { local: ["verbal", "nonverbal", "age_std"], global: ["inv_sqrt_n_std"], publication: "publication" };
  return expectRefusal(
    lgcp({ foci, covariates, mask, ...model, cellSize: 12, draws: 20, laplace: true }),
    "NO_SOLUTION",
    /`cellSize`/,
  );
});
