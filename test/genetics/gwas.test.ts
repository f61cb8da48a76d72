import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { gwas, twinAce, valuesOf } from "voxstat";
import { plinkFiles, simulateCopies } from "../../examples/genotypes.ts";
import { seeded } from "../../examples/random.ts";
import { apply, dot, invert, range, sum, transpose } from "../support/algebra.ts";
import { BACKENDS, expectClose, noReferenceData, reference } from "../support/environment.ts";
import { column, tableOf } from "../support/scans.ts";

/** The last coefficient and its standard error, by generalised least squares. */
function refit(regressors, y, precision = (values) => values) {
  const weighted = regressors.map(precision);
  const inverse = invert(weighted.map((a) => regressors.map((b) => dot(a, b))));
  const beta = apply(inverse, apply(weighted, y));
  const residuals = apply(transpose(regressors), beta).map((fit, i) => y[i] - fit);
  const variance = dot(precision(residuals), residuals) / (y.length - regressors.length);
  return [beta.at(-1), Math.sqrt(variance * inverse.at(-1).at(-1))];
}

function filled(copies, fill = (called) => sum(called) / called.length) {
  const value = fill(copies.filter((own) => !Number.isNaN(own)));
  return copies.map((own) => (Number.isNaN(own) ? value : own));
}

function study(samples, variants = 20) {
  const random = seeded(samples);
  const copies = simulateCopies(variants, samples, random).map((row) =>
    row.map((own) => (random.uniform() < 0.05 ? Number.NaN : own)),
  );
  const rows = range(samples).map((i) => ({
    IID: `s${i + 1}`,
    age: 50 + 10 * random.normal(),
    left: 1e-4 * random.normal(),
    right: i % 7 === 0 ? null : random.normal() + (copies[3][i] || 0),
  }));
  return {
    copies,
    rows,
    options: { genotypes: plinkFiles(copies), data: tableOf(rows.toReversed()), formula: "~ age", digits: 12 },
  };
}

describe.each(BACKENDS)("on %s", (backend) => {
  test.each([40, 41, 66, 67])("the scan of %i samples equals a refit of each variant and trait", async (samples) => {
    const { copies, rows, options } = study(samples);
    const { variants } = await gwas({ ...options, backend, threads: 1 });
    const expected = copies.flatMap((own) =>
      ["left", "right"].map((name) => {
        const kept = range(samples).filter((i) => rows[i][name] !== null);
        const regressors = [kept.map(() => 1), kept.map((i) => rows[i].age), filled(kept.map((i) => own[i]))];
        return [
          ...refit(
            regressors,
            kept.map((i) => rows[i][name]),
          ),
          sum(regressors[2]) / (2 * kept.length),
          kept.length,
        ];
      }),
    );
    for (const [k, name] of ["beta", "standard_error", "effect_allele_frequency", "n"].entries())
      expectClose(column(variants, name), transpose(expected)[k], 1e-9, 1e-7);
    expect(variants.rows[7]).toMatchObject({
      rsid: "rs4",
      trait: "right",
      effect_allele: "A",
      other_allele: "G",
      method: "ols",
    });
  });
});

test("dosages give what their calls give, the other allele gives the opposite sign, and the mode fills gaps", async () => {
  const { copies, rows, options } = study(45);
  const samples = rows.map(({ IID }) => IID);
  const mode = (called) =>
    [0, 1, 2].sort((a, b) => called.filter((own) => own === b).length - called.filter((own) => own === a).length)[0];
  const untied = copies.filter(
    (row) => new Set([0, 1, 2].map((own) => row.filter((call) => call === own).length)).size === 3,
  );
  const [calls, dosages, swapped, byMode, prefilled] = await Promise.all(
    [
      {},
      { genotypes: { dosages: copies, samples } },
      { genotypes: plinkFiles(copies.map((row) => row.map((own) => 2 - own))) },
      { genotypes: plinkFiles(untied), missingCalls: "mode" },
      { genotypes: plinkFiles(untied.map((row) => filled(row, mode))) },
    ].map(async (more) => column((await gwas({ ...options, columns: "left", ...more })).variants, "statistic")),
  );
  expectClose(dosages, calls, 1e-9);
  expectClose(
    swapped,
    calls.map((own) => -own),
    1e-9,
  );
  expectClose(byMode, prefilled, 1e-9);
});

test("a variant that cannot be tested gets a status, and the scan goes on", async () => {
  const { normal } = seeded(1);
  const all = (value) => range(60).map(value);
  const copies = [
    all(() => 2),
    all(() => Number.NaN),
    all((i) => (i % 4 === 0 ? Number.NaN : i % 3)),
    all((i) => Number(i === 0)),
    all((i) => 2 * Number(i < 30)),
    all((i) => i % 2),
    all((i) => [0, 1, 1, 2, 0][i % 5]),
  ];
  const data = tableOf(all((i) => ({ IID: `s${i + 1}`, odd: i % 2, y: normal() })));
  const filters = { minCallRate: 0.9, minMaf: 0.05, minHardyWeinbergP: 1e-6 };
  const { variants, scan } = await gwas({ genotypes: plinkFiles(copies), data, formula: "~ odd", ...filters });
  const statuses = ["MONOMORPHIC", "ALL_MISSING", "LOW_CALL_RATE", "LOW_MAF", "HARDY_WEINBERG", "COLLINEAR", "OK"];
  expect(column(variants, "status")).toEqual(statuses);
  expect(column(variants, "p_value").map((p) => p === null)).toEqual(statuses.map((own) => own !== "OK"));
  expect(scan.statuses.rows).toHaveLength(7);
});

test("the twin scan equals dense GLS with the variances of the null model, or of the refit", async () => {
  const [random, size] = [seeded(4), 70];
  const family = range(size).map((i) => (i < 60 ? Math.floor(i / 2) : i));
  const [shared, copies] = [family.map(random.normal), simulateCopies(8, size, random)];
  const rows = family.map((own, i) => ({
    IID: `s${i + 1}`,
    family: own,
    zygosity: own % 2 ? "MZ" : "DZ",
    y: (own % 2 ? 1.5 : 1.1) * shared[own] + (own % 2 ? 0.6 : 1) * random.normal() + 3 * copies[2][i],
    variant: copies[2][i],
  }));
  const options = { data: tableOf(rows), columns: "y", family: "family" };
  const { variants, variances } = await gwas({ ...options, genotypes: plinkFiles(copies), digits: 12 });
  const [without, withVariant] = await Promise.all(
    ["~ 1", "~ variant"].map(async (formula) => {
      const fit = await twinAce({ ...options, formula });
      return [fit.varianceA, fit.varianceC, fit.varianceE].map((map) => valuesOf(map)[0]);
    }),
  );
  expectClose([variances.rows[0].varianceA], [without[0]], 1e-6);
  expect(column(variants, "method")).toEqual(range(8).map((k) => (k === 2 ? "ace_refit" : "ace")));
  for (const [k, own] of copies.entries()) {
    const [a, c, e] = k === 2 ? withVariant : without;
    const covariance = (i, j) =>
      i === j ? a + c + e : Number(family[i] === family[j]) * (c + (family[i] % 2 ? a : a / 2));
    const inverse = invert(range(size).map((i) => range(size).map((j) => covariance(i, j))));
    const expected = refit(
      [own.map(() => 1), own],
      rows.map(({ y }) => y),
      (values) => apply(inverse, values),
    );
    expectClose([variants.rows[k].beta, variants.rows[k].standard_error], expected, 1e-6);
  }
});

describe.skipIf(noReferenceData)("beside PLINK 2", () => {
  const { hapmap, mice } = JSON.parse(readFileSync(new URL("../fixtures/plink.json", import.meta.url), "utf8"));
  const some = (values, step = 211) => values.filter((_, i) => i % step === 0);
  const people = (value) => {
    const fam = readFileSync(reference("plink-hapmap3/hm3.fam"), "utf8").trim().split("\n");
    return {
      genotypes: reference("plink-hapmap3/hm3.bed"),
      data: tableOf(fam.map((line, i) => ({ IID: line.split(" ")[1], y: value(i) }))),
    };
  };

  test("counts, frequencies, Hardy-Weinberg and components agree, and a null scan is not inflated", async () => {
    const { variants, scan, inflation, warnings } = await gwas({
      ...people(seeded(1).normal),
      counts: true,
      principalComponents: 4,
    });
    const names = { two: "two_copies", one: "one_copy", none: "no_copy", missing: "missing_calls" };
    for (const [theirs, ours] of Object.entries(names)) expect(some(column(variants, ours))).toEqual(hapmap[theirs]);
    expectClose(some(column(variants, "effect_allele_frequency")), hapmap.frequency, 1e-5, 0);
    expectClose(some(column(variants, "hardy_weinberg_p")), hapmap.hardyWeinberg, 1e-5, 0);
    expect([
      sum(column(variants, "missing_calls")),
      sum(variants.rows.map((row) => 2 * row.two_copies + row.one_copy)),
    ]).toEqual([20_548, 11_707_498]);
    // PLINK divides each pair's sum by the variants that both have, and we by all.
    expectClose(scan.eigenvalues, hapmap.eigenvalues, 0.005);
    for (const [k, theirs] of hapmap.components.entries()) {
      const ours = some(column(scan.eigenvec, `PC${k + 1}`), 29);
      expect(dot(ours, theirs) ** 2 / (dot(ours, ours) * dot(theirs, theirs))).toBeGreaterThan(0.999);
    }
    expect(Math.abs(inflation - 1)).toBeLessThan(0.05);
    expect(warnings).toEqual([]);
  });

  test("the filter of samples keeps the same number", async () => {
    const { scan } = await gwas({ ...people(seeded(1).normal), minSampleCallRate: 0.998, variantRange: [0, 9] });
    expect([scan.subjects, scan.variants]).toEqual([hapmap.wellCalled, 10]);
  });

  test("HDL in mice has its known locus, and the inflation of relatives", async () => {
    const [genotypes, data, covariates] = ["mice.bed", "pheno.tsv", "covar.tsv"].map((name) =>
      reference("plink-hs-mice", name),
    );
    const { variants, scan, inflation, warnings } = await gwas({
      genotypes,
      data,
      covariates,
      formula: "Biochem.HDL ~ male + cage_density",
    });
    for (const [theirs, ours] of Object.entries({ beta: "beta", error: "standard_error", p: "p_value" }))
      expectClose(some(column(variants, ours)), mice[theirs], 1e-5, 0);
    const [top] = scan.loci.rows;
    expect(top).toMatchObject({ rsid: "rs13476237", effectAllele: "A", significant: true });
    expectClose([top.beta, top.p], [0.233619, 7.75555e-57], 1e-5, 0);
    const squares = column(variants, "statistic")
      .map((t) => t * t)
      .sort((a, b) => a - b);
    // With 1,590 degrees of freedom t² is nearly χ².
    expectClose([inflation], [squares[squares.length / 2] / 0.4549], 0.005);
    expect(warnings.find(({ code }) => code === "HIGH_INFLATION").message).toMatch(/Relatives/);
  });
});
