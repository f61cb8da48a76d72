import { describe, expect, test } from "vitest";
import { power } from "voxstat";
import scipy from "../fixtures/power.json" with { type: "json" };
import { BACKENDS, expectClose, expectRefusal, scratchFolders, voxstat } from "../support/environment.ts";

const alpha = 1.1387e-6;
const folder = scratchFolders();

describe.each(BACKENDS)("%s", (backend) => {
  test("power is that of SciPy's non-central laws, also where it is tiny", async () => {
    const ours = [];
    for (const [options] of scipy) ours.push((await power({ ...options, backend })).power);
    expectClose(
      ours,
      scipy.map((row) => row[1]),
      1e-7,
      0,
    );
  });

  test.each([
    [{ effectSize: 1.519 }, 24],
    [{ effectSize: 1.161 }, 34],
    [{ effectSize: -1, tail: "lower" }, 42],
  ])("%o needs %i subjects, and one fewer fall short", async (options, subjects) => {
    const result = await power({ ...options, alpha, backend });
    const at = result.curve.rows.findIndex((row) => row.subjects === subjects);
    expect([result.subjects, result.curve.rows[at].power]).toEqual([subjects, result.power]);
    expect([result.curve.rows[at - 1].power < 0.8, result.power >= 0.8]).toEqual([true, true]);
  });
});

test("a pilot's threshold gives the level", async () => {
  const result = await power({ effectSize: 1.161, threshold: 5.1, pilotSubjects: 80 });
  expectClose([result.alpha, result.subjects], [alpha, 34], 1e-4, 0);
});

test("a partial R² of 0.1 needs 305 subjects", async () => {
  expect((await power({ rSquared: 0.1, alpha, statistic: "F" })).subjects).toBe(305);
});

test("the smallest effect has just the wanted power", async () => {
  for (const test of [{}, { tail: "lower" }, { tail: "both" }, { rank: 4, regressors: 9 }]) {
    const { effectSize } = await power({ ...test, alpha, subjects: 50, power: 0.9 });
    expectClose([(await power({ ...test, alpha, subjects: 50, effectSize })).power], [0.9], 1e-10);
  }
});

test("no effect leaves the level, a vast one gives certainty, and a contrary one warns", async () => {
  expectClose([(await power({ effectSize: 0, alpha, subjects: 9 })).power], [alpha], 1e-10, 0);
  expect((await power({ effectSize: 100, subjects: 1e8 })).power).toBe(1);
  expect((await power({ effectSize: -1, subjects: 9 })).warnings).toMatchObject([{ code: "OPPOSITE_EFFECT" }]);
});

test.each([
  [{}, "INVALID_OPTION", /effectSize/],
  [{ effectSize: 1, power: 80 }, "INVALID_OPTION", /80% is 0.8/],
  [{ effectSize: 1, power: 0.01 }, "INVALID_OPTION", /between `alpha`/],
  [{ effectSize: 1, alpha: 0 }, "INVALID_OPTION", /level/],
  [{ effectSize: 1, power: 0.8, subjects: 20 }, "INVALID_OPTION", /leave out/],
  [{ effectSize: 1, subjects: 3, regressors: 3 }, "INVALID_OPTION", /exceed the regressors/],
  [{ effectSize: 1, threshold: 5 }, "INVALID_OPTION", /pilotSubjects/],
  [{ rSquared: 1 }, "INVALID_OPTION", /below 1/],
  [{ effectSize: 1, rank: 2, tail: "both" }, "INVALID_OPTION", /no direction/],
  [{ effectSize: -1 }, "NO_SOLUTION", /other direction/],
  [{ effectSize: 1e-6 }, "NO_SOLUTION", /too small/],
  [{ subjects: 2, alpha }, "NO_SOLUTION", /no effect size/],
])("refuses %o", (options, code, message) => expectRefusal(power(options), code, message));

test("the command prints the subjects", () => {
  const flags = ["--effect-size", "1.161", "--alpha", "1.1387e-6", "--power", "0.8", "--out", folder()];
  expect(voxstat(["power", ...flags]).stdout).toMatch(/34 subjects give/);
});
