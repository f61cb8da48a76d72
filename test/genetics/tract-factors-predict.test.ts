import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { functionalPca, tractFactors, tractFactorsPredict, writeResult } from "voxstat";
import { bundles, changed, factorsOf, nodesOf } from "../support/bundles.ts";
import { BACKENDS, expectClose, expectRefusal, ROOT, scratchFolders } from "../support/environment.ts";

const scratch = scratchFolders();
const without = (rows, names) =>
  rows.map((row) => Object.fromEntries(Object.entries(row).filter(([key]) => !names.includes(key))));
const gapped = changed((own, name, i) =>
  (name.startsWith("af_left") && i < 9) || (name === "cst_left_4" && i % 7 === 0) ? null : own,
);

test.each(BACKENDS)("on %s a stored model gives the fitted subjects their factors back", async (backend) => {
  const options = { data: gapped, missingTracts: "impute", backend };
  const [fit, model] = [await tractFactors({ ...options, factors: 2, order: 1 }), scratch()];
  await writeResult(fit, model);
  const again = await tractFactorsPredict({ ...options, model });
  expectClose(factorsOf(again), factorsOf(fit), 1e-6);
  expectClose(again.scores.values, fit.scores.values, 1e-6);
});

test("one subject alone, with a tract and a node absent from its table, is scored as among all", async () => {
  const options = { missingTracts: "impute" };
  const model = await tractFactors({ ...options, data: gapped, factors: 2 });
  const data = without([gapped[7]], [...nodesOf("af_left"), "cst_left_4"]);
  const alone = await tractFactorsPredict({ ...options, model, data });
  expect(alone.factors.rows[0].IID).toBe("s8");
  expectClose(factorsOf(alone), factorsOf(model).slice(14, 16), 1e-6);
  await expectRefusal(tractFactorsPredict({ model, data }), "SIZE_MISMATCH", /lacks the model's af_left/);
});

test("other grids, other results and damaged models are refused", async () => {
  const fit = await tractFactors({ data: bundles, factors: 1, tracts: "cst_*" });
  const predict = (model, more = {}) => tractFactorsPredict({ model, data: bundles, columns: "cst_*", ...more });
  await expectRefusal(
    predict(fit, { grid: [2, 4, 6, 8, 10, 12, 14, 16] }),
    "SIZE_MISMATCH",
    /Sample it as for the fit/,
  );
  await expectRefusal(predict(await functionalPca({ data: bundles })), "INVALID_OPTION", /not of functionalPca/);
  await expectRefusal(predict({ ...fit, model: { ...fit.model, format: 2 } }), "INVALID_DATA", /later voxstat/);
  const tracts = fit.model.tracts.slice(1);
  await expectRefusal(predict({ ...fit, model: { ...fit.model, tracts } }), "INVALID_DATA", /damaged/);
});

test.each(BACKENDS)("on %s a model of format 1 still gives its factors", async (backend) => {
  const at = (name) => join(ROOT, "test/fixtures/formats/tract-factors-1", name);
  const result = await tractFactorsPredict({
    model: at("model.zip"),
    data: at("people.csv"),
    missingTracts: "impute",
    backend,
  });
  expectClose(factorsOf(result), JSON.parse(readFileSync(at("factors.json"), "utf8")), 1e-10);
});
