import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gwas, readResult, tractFactors, writeResult } from "voxstat";
import { CAUSAL, cohortCopies, plinkFiles } from "../../examples/genotypes.ts";
import { bundles, changed, TRACTS } from "../support/bundles.ts";
import { BACKENDS, expectClose, expectRefusal, scratchFolders } from "../support/environment.ts";
import { column } from "../support/scans.ts";

const scratch = scratchFolders();
const genotypes = plinkFiles(cohortCopies());
const model = { genotypes, formula: "~ age + sex", digits: 12 };

test.each(BACKENDS)("on %s a scan finds the planted variant, as gwas does in the written factors", async (backend) => {
  const data = bundles.slice(5).reverse();
  const result = await tractFactors({ ...model, data, backend });
  expect(result.scan.loci.rows[0]).toMatchObject({ rsid: `rs${CAUSAL + 1}`, trait: "factor1", significant: true });
  const folder = scratch();
  await writeResult(result, folder);
  expect(readFileSync(join(folder, "factors.tsv"), "utf8")).toMatch(/^FID\tIID\tfactor1\tfactor2\ns6\ts6\t/);
  const plain = await gwas({ ...model, data: join(folder, "factors.tsv"), covariates: data, backend });
  for (const name of ["beta", "standard_error"])
    expectClose(column(result.variants, name), column(plain.variants, name), 1e-9);
});

test("twins are scanned under the ACE model, in the factors that were asked for", async () => {
  const data = bundles.map((row, i) => ({ ...row, family: i >> 1, zygosity: i % 4 < 2 ? "MZ" : "DZ" }));
  const result = await tractFactors({ ...model, data, family: "family", scanFactors: [2] });
  const plain = await gwas({ ...model, data: result.factors, columns: "factor2", covariates: data, family: "family" });
  expect(column(result.variances, "trait")).toEqual(["factor2"]);
  expect(result.variants.rows[0].method).toBe("ace");
  expectClose(column(result.variants, "statistic"), column(plain.variants, "statistic"), 1e-8);
  await expectRefusal(tractFactors({ ...model, data, scanFactors: [3] }), "INVALID_OPTION", /from 1 to 2/);
  await expectRefusal(tractFactors({ ...model, data, test: "age" }), "INVALID_OPTION", /cannot go with `genotypes`/);
});

test.each(BACKENDS)("on %s, with no factor nothing is scanned, and the result can be stored", async (backend) => {
  const data = changed((_, name, i) => bundles[(i + 37 * TRACTS.findIndex((own) => name.startsWith(own))) % 200][name]);
  const folder = scratch();
  await writeResult(await tractFactors({ ...model, data, backend }), folder);
  const { factorCount, scan, variants, warnings } = await readResult(folder);
  expect([factorCount, scan, variants.rows]).toEqual([0, undefined, []]);
  expect(warnings.map(({ code }) => code)).toContain("NO_FACTORS");
});
