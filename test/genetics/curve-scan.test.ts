import { describe, expect, test } from "vitest";
import { curveGlobalTest } from "voxstat";
import { CAUSAL, plinkFiles, simulateCopies } from "../../examples/genotypes.ts";
import { seeded } from "../../examples/random.ts";
import { range } from "../support/algebra.ts";
import { BACKENDS, expectClose, expectRefusal } from "../support/environment.ts";
import { denseTest } from "../support/reference-curve-test.ts";
import { column, tableOf } from "../support/scans.ts";

const QUICK = { tableDraws: 20_000, rareBelow: 0, digits: 12 };
const cohort = { genotypes: "examples/cohort.bed", data: "examples/cohort-curves.csv", formula: "~ age", ...QUICK };

/** `size` scales a subject's whole curve. */
function study(subjects, size = () => 1) {
  const random = seeded(subjects);
  const design = range(subjects).map(() => [1, random.normal()]);
  const curves = design.map(([, age], i) => {
    const level = age + random.normal();
    return range(6).map(() => size(i) * (level + random.normal()));
  });
  const row = (curve, i) => ({
    IID: `s${i + 1}`,
    age: design[i][1],
    ...Object.fromEntries(curve.map((own, m) => [`fa_${m}`, own])),
  });
  return { random, design, curves, options: { data: tableOf(curves.map(row).reverse()), formula: "~ age", ...QUICK } };
}

describe.each(BACKENDS)("on %s", (backend) => {
  test("a scan equals a refit of each variant, whichever allele is counted", async () => {
    const { random, design, curves, options } = study(41);
    const copies = simulateCopies(8, 41, random);
    const genotypes = plinkFiles([
      ...copies,
      ...copies.map((row) => row.map((own) => 2 - own)),
      range(41).map(() => 2),
    ]);
    const { variants } = await curveGlobalTest({ ...options, genotypes, bandwidth: 0.9, backend, threads: 1 });
    const refit = (own, k) =>
      denseTest(
        curves,
        design.map((row, i) => [...row, own[i]]),
        { lambda: variants.rows[k].lambda, bandwidth: 0.9 },
      ).statistic;
    expectClose(column(variants, "statistic").slice(0, 16), [...copies.map(refit), ...copies.map(refit)], 1e-9);
    expect(column(variants, "p_value").slice(8, 16)).toEqual(column(variants, "p_value").slice(0, 8));
    expect(variants.rows[0]).toMatchObject({ beta: null, method: "sphere", status: "OK" });
    expect(variants.rows[16]).toMatchObject({ p_value: null, status: "MONOMORPHIC" });
  });
});

test("a narrow effect is found that the integrated test misses, and the thesis's bins agree", async () => {
  const [sphere, binned] = [await curveGlobalTest(cohort), await curveGlobalTest({ ...cohort, method: "mafBins" })];
  expect(sphere.scan.loci.rows.filter((own) => own.significant).map((own) => own.rsid)).toEqual([`rs${CAUSAL + 1}`]);
  expect(sphere.variants.rows[CAUSAL].neg_log_10_p_integrated).toBeLessThan(3);
  const others = (result) => column(result.variants, "p_value").filter((_, k) => k !== CAUSAL);
  expectClose(others(binned), others(sphere), 0.08);
  expect(binned.variants.rows[0].method).toBe("mafBins");
  expect(binned.variants.rows[CAUSAL].p_value).toBeGreaterThanOrEqual(sphere.variants.rows[CAUSAL].p_value);
  expect(binned.variants.rows[CAUSAL].p_value).toBeLessThan(5e-8);
});

test("one odd curve makes no hit of the rare allele that its subject carries", async () => {
  const { options } = study(100, (i) => (i === 0 ? 12 : 1));
  const genotypes = plinkFiles([range(100).map((i) => Number(i < 2))]);
  const { variants, warnings } = await curveGlobalTest({ ...options, genotypes, rareBelow: 0.03 });
  const [{ p_value, neg_log_10_p_sphere, method }] = variants.rows;
  expect(neg_log_10_p_sphere).toBeGreaterThan(7);
  // An allele with two or three copies falls on that subject once in 40 times.
  expect(p_value).toBeGreaterThan(0.001);
  expect(method).toBe("rareBins");
  expect(warnings.map(({ code }) => code)).toContain("HEAVY_TAILS");
});

test.each([
  [{ method: "wild" }, /sphere or mafBins/],
  [{ direction: 1 }, /`direction` is for the test of a covariate/],
  [{ test: "age" }, /cannot go with `genotypes`/],
])("a scan refuses %o", (change, message) =>
  expectRefusal(curveGlobalTest({ ...cohort, ...change }), "INVALID_OPTION", message),
);
