import { describe, expect, test } from "vitest";
import { readResult, varyingCoefficients, writeResult } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { curveStudies } from "../../validate/curves/settings.ts";
import { apply, dot, invert, leastSquares, multiply, range, sum, transpose } from "../support/algebra.ts";
import { bits } from "../support/bits.ts";
import {
  BACKENDS,
  expectClose,
  expectRefusal,
  noReferenceData,
  reference,
  scratchFolders,
} from "../support/environment.ts";
import { data, design, grid, oracle } from "./formula-curves.ts";

const scratch = scratchFolders();
const weights = [1, 1.25, 1, 1.25, 2.5, 3].map((own) => own / 10);
const C = [
  [0, 1, 0],
  [0, 0, 1],
];
const joint = { data, grid, design, contrasts: C, fTests: [1, 1], draws: 50 };
const study = (setting) => ({
  ...curveStudies({ subjects: 60, nodes: 25, ...setting }, seeded(3))(),
  test: "x",
  draws: 199,
});

/** Weighted least squares on all values at once, around each node: a row per node. */
const localFit = (curves, rows, order, bandwidth) =>
  grid.map((at) => {
    const cells = curves.flatMap((curve, i) =>
      grid.map((s, m) => {
        const root = Math.exp(-0.25 * ((s - at) / bandwidth) ** 2);
        return { y: root * curve[m], x: range(order + 1).flatMap((k) => rows[i].map((x) => root * x * (s - at) ** k)) };
      }),
    );
    return leastSquares(cells.map(({ x }) => x))
      .coefficients(cells.map(({ y }) => y))
      .slice(0, rows[0].length);
  });

describe.each(BACKENDS)("varying coefficients on %s", (backend) => {
  test.each([0, 1, 2])("the fit and the statistics of order %i equal their definitions", async (order) => {
    const { responses } = await varyingCoefficients({ ...joint, order, bandwidth: 2, subjectBandwidth: 3, backend });
    const [{ coefficients, tests, subjectVariance }] = responses;
    const beta = localFit(data, design, order, 2);
    expectClose(
      coefficients.flatMap(({ estimate }) => [...estimate]),
      transpose(beta).flat(),
      1e-9,
    );

    const ols = leastSquares(design);
    const residuals = transpose(data).map(ols.residuals);
    const eta = transpose(residuals).map((own) => localFit([own], [[1]], order, 3).flat());
    const variance = transpose(eta).map((own) => dot(own, own) / 11);
    expectClose(subjectVariance, variance, 1e-9);
    const precision = invert(multiply(multiply(C, ols.covariance), transpose(C)));
    const form = (own) => dot(apply(C, own), apply(precision, apply(C, own)));
    const local = beta.map((own, m) => form(own) / variance[m]);
    expectClose([...tests[2].local, tests[2].statistic], [...local, dot(local, weights)], 1e-9);

    const sigma = residuals.map((a, m) =>
      residuals.map((b, k) => (Math.sqrt(weights[m] * weights[k]) * dot(a, b)) / 11),
    );
    const trace = sum(sigma.map((row, m) => row[m]));
    const kappa = trace ** 2 / sum(sigma.map((row) => dot(row, row)));
    const f = dot(transpose(data).map(ols.coefficients).map(form), weights) / 2 / trace;
    expectClose([tests[2].functionalF.statistic, ...tests[2].functionalF.df], [f, 2 * kappa, 11 * kappa], 1e-9);
  });

  test("with one node, the functional F is statsmodels' F", async () => {
    const { responses } = await varyingCoefficients({ ...joint, data: data.map(([y]) => [y]), grid: [0], backend });
    const { statistic, p, kappa } = responses[0].tests[2].functionalF;
    expectClose([statistic, p, kappa], [...oracle.f, 1], 1e-9, 0);
  });

  test("a local effect is found where it is, and is not constant", async () => {
    const effect = (s) => 1.5 * Math.exp(-(((s - 0.7) / 0.1) ** 2));
    const { responses, regions } = await varyingCoefficients({
      ...study({ effect, incomplete: 0.3 }),
      constant: "x",
      backend,
    });
    const [zero, constant] = responses[0].tests;
    expect([zero.p, constant.p, constant.functionalF]).toEqual([0.005, 0.005, undefined]);
    expect(Math.abs(regions.rows[0].peak - 0.7)).toBeLessThan(0.1);
    expect([...zero.pFwe].map((p) => p <= 0.05)).toEqual([...zero.local].map((own) => own > zero.threshold));
    const { lower, simultaneousLower } = responses[0].coefficients[1];
    expect(lower.every((own, m) => simultaneousLower[m] < own)).toBe(true);
  });
});

test("local linear fits give back straight lines", async () => {
  const lines = design.map(([, x]) => grid.map((s) => 2 - s + x * (0.5 + 3 * s)));
  const { responses, warnings } = await varyingCoefficients({ data: lines, grid, design, bandwidth: 3, draws: 20 });
  expectClose(
    responses[0].coefficients[1].estimate,
    grid.map((s) => 0.5 + 3 * s),
    1e-10,
  );
  expect(warnings.map(({ code }) => code)).toContain("NO_VARIANCE");
});

test("units, the grid's direction and threads change nothing", async () => {
  const given = study({ incomplete: 0.3 });
  const first = async (more) => (await varyingCoefficients({ ...given, ...more })).responses[0];
  const plain = await first({ threads: 1 });
  expect(bits(await first({ threads: 3 }))).toEqual(bits(plain));
  const moved = await first({
    data: given.data.map((own) => own.map((value) => 1e-8 * (value + 100)).reverse()),
    grid: given.grid.map((s) => 40 * s - 7).reverse(),
    covariates: given.covariates.map(({ x }) => ({ x: 1e5 + 300 * x })),
  });
  const figures = ({ tests: [own] }) => [own.statistic, own.p, own.functionalF.p, ...own.pFwe];
  expectClose(figures(moved), figures(plain), 1e-7);
  expectClose([moved.bandwidth.value], [40 * plain.bandwidth.value], 1e-10);
});

test("`nullValue` and `constant` ignore an effect that their null allows", async () => {
  const tests = async (effect, more) =>
    (await varyingCoefficients({ ...study({ effect }), bandwidth: 0.1, ...more })).responses[0].tests;
  const figures = ({ statistic, p, functionalF }) => [statistic, p, functionalF.p];
  const [none, wave] = [await tests(() => 0, { constant: "x" }), (s) => Math.sin(9 * s)];
  expectClose(figures((await tests(wave, { nullValue: study({}).grid.map(wave) }))[0]), figures(none[0]), 1e-9);
  expectClose(figures((await tests(() => 3, { constant: "x" }))[1]), figures(none[1]), 1e-9);
});

test("a node with too few subjects is left out, with a warning", async () => {
  const sparse = data.map((own, i) => own.map((value, m) => (m === 0 && i > 1 ? Number.NaN : value)));
  const { responses, warnings } = await varyingCoefficients({ ...joint, data: sparse });
  expect([...responses[0].grid]).toEqual(grid.slice(1));
  expect(warnings.map(({ code }) => code)).toEqual(expect.arrayContaining(["NODES_DROPPED", "MISSING_NODES"]));
});

test("a result is read back whole", async () => {
  const [result, folder] = [await varyingCoefficients({ ...joint, draws: 5 }), scratch()];
  await writeResult(result, folder);
  expect(await readResult(folder)).toEqual(result);
});

test.each([
  [{ design: design.map(([one, x]) => [one, x, 2 * x]) }, "INVALID_DESIGN", /rank 2/],
  [{ design: design.slice(1) }, "SIZE_MISMATCH", /13 rows/],
  [{ contrasts: [C[0], C[0]] }, "INVALID_CONTRAST", /rank 1, not 2/],
  [{ nullValue: [1, 2, 3] }, "SIZE_MISMATCH", /one per node/],
  [{ data: data.map(() => grid) }, "INVALID_DATA", /two subjects differ/],
  [{ data: data.with(2, grid.with(1, Infinity)) }, "INVALID_DATA", /row 3 has Infinity/],
  [{ formula: "~ x" }, "INVALID_OPTION", /not both/],
])("refuses %#", (more, code, message) => expectRefusal(varyingCoefficients({ ...joint, ...more }), code, message));

test.skipIf(noReferenceData)("people with multiple sclerosis have lower FA in the corpus callosum", async () => {
  const options = { data: reference("tract-profiles-ms/fa.csv"), subset: "visit=1", formula: "~ case + sex" };
  const { subjects, responses } = await varyingCoefficients(options);
  expect([subjects, ...responses.map(({ name, grid }) => [name, grid.length])]).toEqual([
    142,
    ["cca", 93],
    ["rcst", 55],
  ]);
  const [{ tests, coefficients }] = responses;
  expect(tests[0].p).toBeLessThan(0.002);
  expect(tests[0].functionalF.p).toBeLessThan(1e-6);
  expect(coefficients[1].simultaneousUpper.filter((own) => own < 0).length).toBeGreaterThan(70);
});
