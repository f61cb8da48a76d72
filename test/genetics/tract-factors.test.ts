import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { tractFactors, varyingCoefficients } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { dot, range, sum, transpose } from "../support/algebra.ts";
import { bits } from "../support/bits.ts";
import { bundles, changed, factorsOf, nodesOf, TRACTS } from "../support/bundles.ts";
import { BACKENDS, expectClose, expectRefusal, noReferenceData, reference } from "../support/environment.ts";

const oracle = JSON.parse(readFileSync(new URL("../fixtures/tract-factors.json", import.meta.url), "utf8"));
const sizes = (values) => Array.from(values, Math.abs);
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const mean = (values) => sum(values) / values.length;
const banded = bundles.map((row, i) => ({ ...row, band: "abcd"[(i + 1) % 4] }));
const plain = { data: banded, bandwidth: 0, components: 3, factors: 3, singleTracts: false };

describe.each(BACKENDS)("common factors on %s", (backend) => {
  test("unsmoothed, the scores and factors are R's svd, and the statistic is n times Pillai's trace", async () => {
    const result = await tractFactors({ ...plain, formula: "~ age", backend });
    expectClose(sizes(result.scores.values.subarray(0, 24)), sizes(oracle.scores), 1e-10);
    expectClose(sizes(factorsOf(result).slice(0, 9)), sizes(oracle.factors), 1e-10);
    expectClose([result.statistic / 200], [oracle.pillai], 1e-10);
  });

  test("a contrast of rank 3 has the p of Imhof's integral, which both resamplings come near", async () => {
    const options = { ...plain, formula: "~ age + band", test: "band", backend };
    const { statistic, p, test: own } = await tractFactors(options);
    expectClose([statistic, p, ...own.weights], oracle.band, 1e-9);
    for (const inference of ["bootstrap", "permutation"]) {
      const drawn = await tractFactors({ ...options, inference });
      expect(drawn.test.inference).toBe(inference);
      expect(Math.abs(drawn.p - p)).toBeLessThan(0.03);
    }
  });

  test("the defaults find the two planted factors, and age in every tract", async () => {
    const result = await tractFactors({ data: bundles, formula: "~ age + sex", test: "age", draws: 200, backend });
    expect(result.factorCount).toBe(2);
    expect(result.p).toBeLessThan(0.01);
    expect(result.test.effects.rows[0].effect).toBeLessThan(0);
    expect(result.singleTracts.rows.map(({ response }) => response)).toEqual(TRACTS);
  });
});

test("with all components the factors are the PCA of the joined scaled curves", async () => {
  const result = await tractFactors({ ...plain, components: 100 });
  expect(result.tracts.map(({ components }) => components)).toEqual([10, 10, 8, 8]);
  expectClose(result.eigenvalues.subarray(0, 5), oracle.wholeEigenvalues, 1e-10);
  expectClose(sizes(factorsOf(result).slice(0, 9)), sizes(oracle.wholeFactors), 1e-10);
  expect(result.p).toBeUndefined();

  // A loading is then the covariance of a scaled node with a factor.
  const factor = result.factors.rows.map((row) => row.factor2);
  const { loadings, scale, explained } = result.tracts[2];
  const covariances = nodesOf("cst_left").map((name) => mean(bundles.map((row, i) => row[name] * factor[i])) / scale);
  expectClose(loadings[1], covariances, 1e-10);
  expectClose([explained[1]], [mean(covariances.map((own) => own ** 2))], 1e-10);
  for (const j of range(3)) expect(sum(result.tracts.map((own) => mean([...own.loadings[j]])))).toBeGreaterThan(0);
});

test("bandwidths minimise the errors of a plain kernel average, with each subject left out or by GCV", async () => {
  const data = bundles.slice(0, 30);
  const [tract] = (await tractFactors({ data, factors: 1 })).tracts;
  const curves = data.map((row) => nodesOf("af_left").map((name) => row[name]));
  const kernel = (h) =>
    range(10).map((m) => {
      const weights = range(10).map((k) => Math.exp(-0.5 * ((m - k) / h) ** 2));
      return weights.map((own) => own / sum(weights));
    });
  const misfit = (h, source, target) => mean(kernel(h).map((row, m) => (target[m] - dot(row, source)) ** 2));
  const meanOf = (rows) => transpose(rows).map(mean);
  const leftOut = (h) => mean(curves.map((own, i) => misfit(h, meanOf(curves.filter((_, k) => k !== i)), own)));
  const fitted = kernel(tract.meanBandwidth.value).map((row) => dot(row, meanOf(curves)));
  const residuals = curves.map((own) => own.map((value, m) => (value - fitted[m]) / tract.scale));
  const gcv = (h) =>
    mean(residuals.map((own) => misfit(h, own, own))) / (1 - mean(kernel(h).map((row, m) => row[m]))) ** 2;
  expectClose(tract.mean, fitted, 1e-12);
  for (const [{ value, candidates, errors }, error] of [
    [tract.meanBandwidth, leftOut],
    [tract.bandwidth, gcv],
  ]) {
    expectClose(errors, Array.from(candidates, error), 1e-9, 0);
    expect(value).toBe(candidates[errors.indexOf(Math.min(...errors))]);
  }
});

test("a tract's units, the units of its positions and its direction change nothing", async () => {
  const file = (tract, position, unit, rows = bundles) => {
    const lines = nodesOf(tract).map((name, m) => [position(m), ...rows.map((row) => unit * row[name] + unit - 1)]);
    return new File([[["arclength", ...rows.map(({ IID }) => IID)], ...lines].join("\n")], `${tract}.csv`);
  };
  const covariates = bundles.map(({ IID, age }) => ({ IID, age }));
  const run = (first) =>
    tractFactors({
      data: [first, ...TRACTS.slice(1).map((tract) => file(tract, (m) => m, 1))],
      transpose: true,
      covariates,
      test: "age",
      singleTracts: false,
    });
  const uneven = (m) => m + 0.05 * m * m;
  const [usual, turned] = await Promise.all([
    run(file("af_left", uneven, 1)),
    run(file("af_left", (m) => 90 - 2.5 * uneven(m), 1000)),
  ]);
  expect(usual.factorCount).toBe(2);
  expectClose(factorsOf(turned), factorsOf(usual), 1e-8);
  expectClose([turned.statistic, turned.p], [usual.statistic, usual.p], 1e-8, 0);
});

test("one factor has a scaled χ², and a design matrix gives what its formula does", async () => {
  const design = banded.map(({ band, age }) => [1, Number(band === "b"), Number(band === "c"), age]);
  const contrasts = [
    [0, 1, 0, 0],
    [0, 0, 1, 0],
  ];
  const given = await tractFactors({
    ...plain,
    columns: TRACTS.map((own) => `${own}_*`),
    factors: 1,
    design,
    contrasts,
  });
  expectClose([given.p], [Math.exp(-given.statistic / given.test.weights[0] / 2)], 1e-10, 0);
  const data = banded.map((row) => ({ ...row, band: row.band === "d" ? "a" : row.band }));
  const named = await tractFactors({ ...plain, data, factors: 1, formula: "~ age", group: "band" });
  expectClose([named.statistic, named.p], [given.statistic, given.p], 1e-10);
});

test("all tracts keep the largest count that a rule gives, or each its own", async () => {
  const { normal } = seeded(1);
  const data = changed((own, name) => (name.startsWith("af_left") ? own + 0.03 * normal() : own));
  const counts = async (more) => (await tractFactors({ data, bandwidth: 0, factors: 1, ...more })).tracts;
  const own = await counts({ perTract: true });
  for (const { components, criterion } of own)
    expect(criterion.findIndex((share) => share >= 0.85)).toBe(components - 1);
  expect(own[0].components).toBeGreaterThan(own[1].components);
  expect((await counts({})).map(({ components }) => components)).toEqual(own.map(() => own[0].components));
  for (const select of ["aic", "bic", "cv"]) {
    const { components, criterion } = (await counts({ select, perTract: true }))[1];
    expect(criterion[components - 1]).toBeLessThanOrEqual(Math.min(...criterion.subarray(0, components + 1)));
  }
});

test("single tracts have the global tests of varyingCoefficients, and threads change no bit", async () => {
  const options = { data: bundles.slice(0, 60), formula: "~ age + sex", test: "sex", draws: 300, seed: 3 };
  const [one, two] = await Promise.all(
    [1, 2].map((threads) => tractFactors({ ...options, inference: "bootstrap", threads })),
  );
  expect(one.singleTracts).toEqual((await varyingCoefficients(options)).tests);
  expect(bits({ ...one, about: 0 })).toBe(bits({ ...two, about: 0 }));
});

test("independent tracts have no factor, and nothing is tested", async () => {
  // Each tract comes from another subject.
  const data = changed((_, name, i) => bundles[(i + 37 * TRACTS.findIndex((own) => name.startsWith(own))) % 200][name]);
  const result = await tractFactors({ data, test: "age", draws: 100 });
  expect([result.factorCount, result.p, result.statistic]).toEqual([0, undefined, undefined]);
  expect(codes(result)).toContain("NO_FACTORS");
  expect(result.singleTracts.rows).toHaveLength(4);
});

test("with `family`, copies of each subject add no evidence", async () => {
  const alone = bundles.slice(0, 80).map((row, i) => ({ ...row, family: i, zygosity: "MZ" }));
  const data = alone.flatMap((row) => [row, { ...row, IID: `${row.IID}b` }]);
  const options = { bandwidth: 1, formula: "~ sex", draws: 2000, family: "family", allShuffles: true, shuffles: 99 };
  const [once, twice] = [await tractFactors({ ...options, data: alone }), await tractFactors({ ...options, data })];
  expect(twice.test.inference).toBe("bootstrap");
  expect(twice.parallel.p).toEqual(once.parallel.p);
  expectClose([twice.p, twice.singleTracts.rows[0].p], [once.p, once.singleTracts.rows[0].p], 0.05);
  expect(codes(await tractFactors({ ...plain, data }))).toContain("RELATED_SUBJECTS");
});

test("missing nodes are smoothed over, and a missing tract drops its subject or is imputed", async () => {
  const data = changed((own, name, i) =>
    (name.startsWith("af_left") && i < 40) || (name === "cst_left_4" && i % 9 === 0) ? null : own,
  );
  const [whole, dropped, imputed] = await Promise.all(
    [{ data: bundles }, { data }, { data, missingTracts: "impute" }].map((more) =>
      tractFactors({ components: 2, ...more }),
    ),
  );
  expect([dropped.subjects, imputed.subjects, imputed.converged, imputed.factorCount]).toEqual([160, 200, true, 2]);
  expect(codes(imputed)).toEqual(expect.arrayContaining(["TRACTS_IMPUTED", "MISSING_NODES"]));
  const error = (estimate) => mean(range(40).map((i) => (estimate(i) - whole.scores.values[8 * i]) ** 2));
  expect(error((i) => imputed.scores.values[8 * i])).toBeLessThan(0.5 * error(() => 0));
  expectClose([mean(factorsOf(imputed).map((own) => own ** 2))], [1], 1e-10);
});

test.each([
  [{ tracts: "af_left" }, "INVALID_DATA", /at least two tracts/],
  [{ data: changed((own, name) => (name.startsWith("cst_left") ? 1 : own)) }, "INVALID_DATA", /cst_left/],
  [{ data: [...bundles, bundles[0]] }, "INVALID_DATA", /201 rows have only 200 values of "IID"/],
  [{ columns: "cst_*", grid: [1, 2, 3, 5, 4, 6, 7, 8] }, "INVALID_DATA", /not in order/],
  [{ columns: "cst_*", grid: [1, 2, 3, 4, 4, 6, 7, 8] }, "INVALID_DATA", /same position/],
  [{ share: 1 }, "INVALID_OPTION", /share/],
  [{ share: 0 }, "INVALID_OPTION", /share/],
  [{ factors: 13 }, "INVALID_OPTION", /only 12/],
  [{ formula: "~ age + sex" }, "INVALID_OPTION", /several terms/],
  [{ formula: "~ 0 + age" }, "INVALID_DESIGN", /intercept/],
  [{ design: range(200).map((i) => [1, i, 2 * i]), contrasts: [[0, 1, 0]] }, "INVALID_DESIGN", /rank 2/],
  [
    {
      formula: "~ age",
      contrasts: [
        [0, 1],
        [0, 2],
      ],
    },
    "INVALID_CONTRAST",
    /rank 1, not 2/,
  ],
  [{ formula: "~ age", contrasts: [[1, 0]] }, "INVALID_CONTRAST", /tests a mean/],
  [{ test: "age", family: "band", inference: "mixture" }, "INVALID_OPTION", /Only the bootstrap/],
  [{ scanFactors: [1] }, "INVALID_OPTION", /needs `genotypes`/],
])("refusal %#", (more, code, message) => expectRefusal(tractFactors({ ...plain, ...more }), code, message));

test.skipIf(noReferenceData)("26 real bundles have the prototype's eigenvalues, and two factors", async () => {
  const data = reference("tractometry-26-bundles/rish0.csv");
  const result = await tractFactors({ data, id: "ID", bandwidth: 0, allShuffles: true });
  expect(result.tracts.map(({ components }) => components)).toEqual(range(26).map(() => 6));
  const expected = [10.5633, 1.6502, 1.1026, 0.9536, 0.7578, 23.8257];
  [...result.eigenvalues.subarray(0, 5), sum([...result.eigenvalues])].forEach((own, j) => {
    expect(own).toBeCloseTo(expected[j], 4);
  });
  expect(result.factorCount).toBe(2);
  // Three standard errors of the difference between two runs of 1,000 shuffles.
  expect(Math.abs(result.parallel.p[2] - 0.66)).toBeLessThan(0.064);
});
