import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { curveGlobalTest, varyingCoefficients } from "voxstat";
import { seeded } from "../../examples/random.ts";
import * as formula from "../curves/formula-curves.ts";
import { dot, leastSquares, range, transpose } from "../support/algebra.ts";
import { BACKENDS, expectClose, expectRefusal, noReferenceData, reference } from "../support/environment.ts";
import { denseTest } from "../support/reference-curve-test.ts";
import { column } from "../support/scans.ts";

const oracle = JSON.parse(readFileSync(new URL("../fixtures/curve-test.json", import.meta.url), "utf8"));
const small = { data: formula.data, grid: formula.grid, design: formula.design, contrasts: [0, 1, 0], bandwidth: 0 };
const tracts = { data: "examples/tracts.csv", formula: "~ group + age", test: "group" };

function study(subjects, nodes, effect = 0.3) {
  const { normal } = seeded(subjects);
  const design = range(subjects).map(() => [1, 40 + 10 * normal(), normal()]);
  const data = design.map(([, age, x]) => {
    const [level, slope] = [normal(), normal()];
    return range(nodes).map(
      (m) => 0.1 * age + level + (slope * m) / nodes + 0.5 * normal() + (m === 3 ? effect * x : 0),
    );
  });
  return { data, design, contrasts: [0, 0, 1] };
}

describe.each(BACKENDS)("on %s", (backend) => {
  test.each([
    [30, 12, {}],
    [12, 20, {}],
    [12, 20, { subjectBandwidth: 2 }],
  ])("T of %i subjects and %i nodes equals dense algebra, with %o", async (subjects, nodes, more) => {
    const [given, settings] = [study(subjects, nodes), { lambda: 0.03, bandwidth: 0.8, ...more }];
    const result = await curveGlobalTest({ ...given, ...settings, draws: 20, saveCurves: true, backend, threads: 1 });
    const plain = denseTest(given.data, given.design, settings);
    expectClose([result.statistic], [plain.statistic], 1e-9);
    expectClose(result.direction, plain.direction, 1e-8);
    expectClose(result.effect, plain.effect, 1e-10);
    expectClose(result.coefficients[2].estimate, plain.effect, 1e-10);
    expectClose(result.subjectCurves.values, plain.curves.flat(), 1e-10);
    expectClose(result.covariance.values, plain.covariance.flat(), 1e-10);
    expect(result.method).toBe(more.subjectBandwidth ? "refit" : "wild");
  });
});

test("a mean is tested with no nuisance at all", async () => {
  const { data } = study(15, 8);
  const settings = { lambda: 0.1, bandwidth: 1 };
  const { statistic, p } = await curveGlobalTest({ data, test: "intercept", ...settings, draws: 99 });
  expectClose(
    [statistic],
    [
      denseTest(
        data,
        data.map(() => [1]),
        settings,
      ).statistic,
    ],
    1e-9,
  );
  expect(p).toBeLessThanOrEqual(0.02);
});

test("with no ridge T is R's Hotelling's T², and the sphere law gives its p; a given direction gives lm's t", async () => {
  const result = await curveGlobalTest({ ...small, lambda: 1e-13, method: "sphere", direction: [1, -1, 0, 2, 0, 1] });
  expectClose(
    [result.statistic, result.wald.statistic],
    [oracle.hotelling, oracle.projectedT ** 2].map((own) => (14 / 11) * own),
    1e-9,
  );
  expectClose([result.wald.p], [oracle.projectedP], 1e-9, 0);
  expectClose([result.p], [oracle.p], 0.05, 0);
});

test("a huge ridge projects on the effect itself, and T is the Wald test of the scores", async () => {
  const given = study(30, 12);
  const { direction, effect, scores, statistic } = await curveGlobalTest({ ...given, lambda: 1e12, draws: 20 });
  const length = Math.sqrt(dot([...effect], [...effect]) / 12);
  expectClose(
    direction,
    effect.map((own) => own / length),
    1e-9,
  );
  const [fit, y] = [leastSquares(given.design), column(scores, "score")];
  const squares = dot(fit.residuals(y), fit.residuals(y));
  expectClose([statistic], [(30 * fit.coefficients(y)[2] ** 2) / fit.covariance[2][2] / squares], 1e-9);
});

test.each(["minimumP", "signalToNoise"])(
  "units, nuisance, a null value and threads change nothing under %s",
  async (lambdaRule) => {
    const given = { ...study(40, 12), lambdaRule, draws: 499 };
    const nullValue = range(12).map(Math.sin);
    const data = given.data.map((row, i) =>
      row.map((own, m) => 50 * own + m * given.design[i][1] + nullValue[m] * given.design[i][2]),
    );
    const first = await curveGlobalTest({ ...given, threads: 1 });
    const second = await curveGlobalTest({ ...given, data, nullValue, grid: range(12).map((m) => 7 * m), threads: 2 });
    expectClose([second.statistic, second.p, second.lambda], [first.statistic, first.p, first.lambda], 1e-9);
    expect(first.lambdas.rows).toHaveLength(21);
    if (lambdaRule === "minimumP") expect(first.p).toBeGreaterThanOrEqual(Math.min(...column(first.lambdas, "p")));
  },
);

test("the sign bootstrap gives the p of refitting every flip of the curves", async () => {
  const data = study(9, 5).data.map((row) => row.map((own) => own - 3.6));
  const [settings, ones] = [{ lambda: 0.05, bandwidth: 0.7 }, data.map(() => [1])];
  const flip = (bits) => data.map((row, i) => row.map((own) => ((bits >> i) & 1 ? -own : own)));
  const all = range(256).map((bits) => denseTest(flip(bits), ones, settings).statistic);
  const exact = all.filter((own) => own >= all[0]).length / 256;
  const { p } = await curveGlobalTest({ data, test: "intercept", ...settings, draws: 20_000 });
  expect(Math.abs(p - exact)).toBeLessThan(4 * Math.sqrt((exact * (1 - exact)) / 20_000));
});

test("the three methods agree on normal curves", async () => {
  const given = { ...study(150, 8, 0.1), lambdaRule: "signalToNoise", draws: 1500, tableDraws: 20_000 };
  const [wild, refit, sphere] = await Promise.all(
    ["wild", "refit", "sphere"].map((method) => curveGlobalTest({ ...given, method })),
  );
  expectClose([wild.p, refit.p], [sphere.p, sphere.p], 0.06);
});

test("curves with gaps are tested, beside the FADTTS and F tests of varyingCoefficients", async () => {
  const gapped = await curveGlobalTest(tracts);
  expect(gapped).toMatchObject({ subjects: 60, test: expect.stringContaining("patient − control") });
  expect(gapped.p).toBeCloseTo(1 / 1001, 12);
  const both = { ...tracts, dropIncomplete: true, order: 1, bandwidth: 2, subjectBandwidth: 2, draws: 200 };
  const [own, [other]] = [await curveGlobalTest(both), (await varyingCoefficients(both)).tests.rows];
  expectClose([own.fadtts.statistic, own.fadtts.p, own.functionalF.p], [other.statistic, other.p, other.pF], 1e-9, 0);
});

test.each([
  [
    {
      contrasts: [
        [0, 1, 0],
        [0, 0, 1],
      ],
    },
    "INVALID_CONTRAST",
    /rank 1.*varyingCoefficients/,
  ],
  [{ contrasts: undefined }, "INVALID_OPTION", /Say what to test/],
  [{ lambda: 0 }, "INVALID_OPTION", /`lambda` must be above 0/],
  [{ design: formula.design.map(([one, x]) => [one, x, 2 * x]) }, "INVALID_DESIGN", /rank 2/],
  [{ data: formula.data.slice(0, 4), design: formula.design.slice(0, 4) }, "INVALID_DESIGN", /4 subjects are too few/],
  [{ data: formula.data.map(() => formula.grid) }, "INVALID_DATA", /do two subjects differ/],
  [{ data: transpose(formula.grid.map(() => range(14))) }, "INVALID_DATA", /exactly/],
  [{ direction: 0 }, "INVALID_OPTION", /do not vary along/],
  [{ nullValue: [1, 2] }, "SIZE_MISMATCH", /6 nodes/],
  [{ method: "mafBins" }, "INVALID_OPTION", /needs `genotypes`/],
  [{ method: "wild", subjectBandwidth: 1 }, "INVALID_OPTION", /refit/],
  [{ data: [formula.data, formula.data] }, "INVALID_OPTION", /one set of curves/],
])("refusal %#", (change, code, message) => expectRefusal(curveGlobalTest({ ...small, ...change }), code, message));

test.skipIf(noReferenceData)("multiple sclerosis changes the corpus callosum, given sex", async () => {
  const data = reference("tract-profiles-ms/fa.csv");
  const result = await curveGlobalTest({
    data,
    columns: "cca_*",
    subset: "visit=1",
    formula: "~ case + sex",
    test: "case",
  });
  expect(result.subjects).toBe(142);
  expect(result.p).toBeLessThan(0.005);
  expect(Math.max(...result.effect)).toBeLessThan(0);
});
