import { describe, expect, test } from "vitest";
import { parametricBootstrap } from "voxstat";
import { seeded } from "../../examples/random.ts";
import r from "../fixtures/bootstrap.json";
import scipy from "../fixtures/yeo-johnson.json";
import { range } from "../support/algebra.ts";
import { BACKENDS, expectClose } from "../support/environment.ts";

const covariates = r.age.map((age, i) => ({ age, sex: r.sex[i] }));
const design = r.age.map((age, i) => [1, Number(r.sex[i] === "M"), age]);
const skewed = r.y.map((row) => row.slice(0, 7));

describe.each(BACKENDS)("on %s", (backend) => {
  const run = (options) => parametricBootstrap({ data: r.y, draws: 50, backend, threads: 1, ...options });

  test.each([
    ["linear", { covariates, formula: "~ sex + age", test: "age" }],
    ["linear", { design, contrasts: [0, 0, 1] }],
    ["linear", { design, reducedDesign: design.map(([, male]) => [male, 1 - male, 2]) }],
    ["spline", { covariates, formula: "~ sex + ns(age, 3)", test: "ns(age, 3)" }],
    ["interaction", { covariates, formula: "~ sex * ns(age, 3)", test: "sex:ns(age, 3)" }],
  ])("F, χ² and adjusted p equal R's: %s, case %#", async (name, model) => {
    const [result, expected] = [await run({ ...model, minusLog10: true }), r[name]];
    expect(result.df).toEqual(expected.df);
    expectClose(result.statistic, expected.f, 1e-7, 0);
    expectClose(result.chiSquare, expected.chiSquare, 1e-7, 0);
    expectClose(
      result.minusLog10.pRaw,
      expected.lnP.map((lnP) => -lnP / Math.LN10),
      1e-7,
    );
    expectClose(result.pRaw, expected.lnP.map(Math.exp), 1e-6, 1e-300);
    expectClose(result.pHolm, expected.holm, 1e-6, 1e-300);
    expectClose(result.pBonferroni, expected.bonferroni, 1e-6, 1e-300);
    expect(Math.min(...result.pRaw)).toBeGreaterThan(0);
    expectClose(
      result.minusLog10.pStepDown,
      result.pStepDown.map((p) => -Math.log10(p)),
      1e-12,
    );
    if (name === "linear")
      for (const i of range(3)) expectClose(result.coefficients[i], expected.coefficients[i], 1e-9);
  });

  test("the untransformed variant refers m₁F to χ²", async () => {
    const result = await run({
      design,
      contrasts: [
        [0, 1, 0],
        [0, 0, 1],
      ],
      untransformed: true,
    });
    expectClose(
      result.chiSquare,
      result.statistic.map((f) => 2 * f),
      1e-14,
    );
    expectClose(
      result.pRaw,
      result.statistic.map((f) => Math.exp(-f)),
      1e-10,
      1e-290,
    );
    expect(result.warnings.map(({ code }) => code)).toContain("UNTRANSFORMED");
  });

  test("Yeo-Johnson's λ equals SciPy's, and car's under a design", async () => {
    expectClose((await run({ oneSample: true, yeoJohnson: true })).lambda, scipy, 1e-4);
    for (const [name, contrasts] of [
      ["transformed", [0, 0, 1]],
      ["transformedIntercept", [1, 0, 0]],
    ]) {
      const result = await run({ data: skewed, design, contrasts, yeoJohnson: true });
      expectClose(result.lambda, r.lambda, 1e-4);
      expectClose(result.statistic, r[name].f, 1e-3);
      for (const i of range(3)) expectClose(result.coefficients[i], r[name].coefficients[i], 1e-3);
    }
  });

  test("with Yeo-Johnson the null is that of the transformed data", async () => {
    const [model, data] = [{ design: design.slice(0, 9), contrasts: [0, 0, 1] }, skewed.slice(0, 9)];
    const result = await run({ ...model, data, yeoJohnson: true });
    const psi = (y, i) => {
      const power = y < 0 ? 2 - result.lambda[i] : result.lambda[i];
      return (Math.sign(y) * ((1 + Math.abs(y)) ** power - 1)) / power;
    };
    const plain = await run({ ...model, data: data.map((row) => row.map(psi)) });
    expectClose(result.statistic, plain.statistic, 1e-8);
    expectClose(result.nullMaxima, plain.nullMaxima, 1e-5);
  });

  test("a λ on its bound is flagged, and large values keep their digits", async () => {
    const { normal } = seeded(3);
    const data = design.map((_, i) => [1e7 * (1 + (i === 0 ? 3 : 0.05 * normal())), normal()]);
    const model = { design, contrasts: [0, 1, 0] };
    const result = await run({ ...model, data, yeoJohnson: true });
    expect([result.lambda[0], ...result.lambdaAtBound]).toEqual([-3, 1, 0]);
    expect(result.warnings.map(({ code }) => code)).toEqual(["LAMBDA_AT_BOUND"]);
    const plain = await run({ ...model, data: data.map(([y]) => [(1 + y) ** -3]) });
    expectClose([result.statistic[0]], plain.statistic, 1e-9, 0);
  });
});
