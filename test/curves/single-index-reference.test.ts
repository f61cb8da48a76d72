import { describe, expect, test } from "vitest";
import { readTable, singleIndex } from "voxstat";
import { expectClose, noReferenceData, reference } from "../support/environment.ts";

/** The index that other random starts give, and the held-out errors with and without an index. */
async function judged(options) {
  const result = await singleIndex({ ...options, draws: 0, folds: 5 });
  const again = await singleIndex({ ...options, draws: 0, seed: 1, restarts: 20 });
  expect(result.converged).toBe(true);
  const [indexed, linear] = [true, false].map((stated) => result.comparison.rows.find((row) => row.stated === stated));
  return { ...result, again: again.responses, indexed: indexed.error, linear: linear.error };
}

describe.skipIf(noReferenceData)("on real tracts", () => {
  test("in newborns, FA rises and MD falls with age, and the index keeps most of the linear model's gain", async () => {
    const at = (name) => reference("twin-neonatal-genu", name);
    const { rows } = await readTable(at("subjects.csv"));
    const covariates = rows.map((row) => ({
      ...row,
      first: Number(rows.find((own) => own.family === row.family) === row),
    }));
    const { subjects, responses, again, indexed, linear } = await judged({
      data: [at("fa.csv"), at("md.csv")],
      transpose: true,
      covariates,
      id: "subject",
      subset: "first=1",
      formula: "~ gender",
      index: ["age_birth", "age_MRI", "scanner"],
    });
    expect(subjects).toBe(48 + 81 + 98);
    expectClose(again[1].index, responses[1].index, 1e-4);
    // FA's initial fit has two optima of nearly equal error, so only its refined indices agree, and less closely.
    expectClose([again[0].initial.error], [responses[0].initial.error], 0.01, 0);
    expect(again[0].index.reduce((sum, own, k) => sum + own * responses[0].index[k], 0)).toBeGreaterThan(0.999);
    expect(responses.map(({ link }) => Math.sign(link.values[80] - link.values[20]))).toEqual([1, -1]);
    expect(1 - indexed).toBeGreaterThan(0.5 * (1 - linear));
  });

  test("in multiple sclerosis, with missing nodes, the index predicts no worse than the linear model", async () => {
    const data = reference("tract-profiles-ms", "fa.csv");
    const { responses, again, indexed, linear, warnings } = await judged({
      data,
      subset: "visit=1",
      index: ["pasat", "sex"],
    });
    for (const [j, own] of responses.entries()) expectClose(again[j].index, own.index, 1e-4);
    expect(responses.map(({ missing }) => missing > 0)).toEqual([true, true]);
    expect(warnings.map(({ code }) => code)).toContain("FEW_SUBJECTS");
    expect(indexed).toBeLessThan(linear);
  });
});
