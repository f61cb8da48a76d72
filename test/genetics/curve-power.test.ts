import { describe, expect, test } from "vitest";
import { curveGlobalPower } from "voxstat";
import { range } from "../support/algebra.ts";
import { BACKENDS, expectClose, expectRefusal } from "../support/environment.ts";

const one = { eigenvalues: [4], componentEffects: [0.4], regressorSd: 0.5, lambda: 0.1 };

describe.each(BACKENDS)("on %s", (backend) => {
  test("one component needs the 785 subjects of a z test", async () => {
    const { subjects, power, integratedPower } = await curveGlobalPower({ ...one, backend, threads: 1 });
    expectClose([subjects], [785], 0.04);
    expect(power).toBeGreaterThanOrEqual(0.8);
    expectClose([integratedPower], [0.8], 0.015);
  });
});

test.each([
  [(l) => l ** -1.5, [41.126, 8.331], 0.5],
  [(l) => 0.75 ** l, [19.959, 5.824], 0.69],
])("the normal limits and the power of %s", async (spectrum, limit, power) => {
  const eigenvalues = range(50).map((l) => spectrum(l + 1));
  const componentEffects = range(10).map((l) => (l === 9 ? 4 * Math.sqrt(eigenvalues[l] / 1000) : 0));
  const result = await curveGlobalPower({ eigenvalues, componentEffects, subjects: 1000, lambda: 0.01 });
  const [row] = result.lambdas.rows;
  expectClose([row.nullMean, row.nullSd], limit, 1e-4);
  expectClose([result.power, row.power], [power, power], 0.03);
});

test("with no ridge the limits are the moments of a noncentral χ²", async () => {
  const { lambdas } = await curveGlobalPower({
    eigenvalues: [1, 2, 3],
    componentEffects: [0.5],
    subjects: 100,
    lambda: 1e-12,
    draws: 100,
  });
  expectClose([lambdas.rows[0].mean, lambdas.rows[0].sd ** 2], [3 + 25, 2 * (3 + 2 * 25)], 1e-9);
});

test.each([
  [{ eigenvalues: [0] }, "INVALID_OPTION", /`eigenvalues` takes/],
  [{ componentEffects: [1, 1] }, "SIZE_MISMATCH", /only 1 `eigenvalues`/],
  [{ subjects: 100, power: 0.9 }, "INVALID_OPTION", /`subjects` or `power`/],
  [{ componentEffects: [0] }, "NO_SOLUTION", /Not even/],
])("it refuses %o", (change, code, message) => expectRefusal(curveGlobalPower({ ...one, ...change }), code, message));
