import { describe, expect, test } from "vitest";
import { convolutionRft, estimateSmoothness } from "voxstat";
import { BACKENDS, expectClose, expectRefusal } from "../support/environment.ts";
import { fieldStudy, stepped, sum, upTo } from "../support/lattice.ts";

const ROUGHNESS = 4 * Math.LN2;
const mean = (values) => sum(values) / values.length;
const product = (values) => values.reduce((all, value) => all * value, 1);
const determinant = (m) =>
  m.length === 0
    ? 1
    : sum(m[0].map((own, j) => (-1) ** j * own * determinant(m.slice(1).map((row) => row.toSpliced(j, 1)))));
const centred = (rows) => {
  const means = rows[0].map((_, v) => mean(rows.map((row) => row[v])));
  return rows.map((row) => row.map((value, v) => value - means[v]));
};

function plain({ rows, inside, shape }) {
  const [residuals, df, axes] = [centred(rows), rows.length - 1, upTo(3).filter((axis) => shape[axis] > 1)];
  const standard = inside.map((_, v) => {
    const own = residuals.map((row) => row[v]);
    return own.map((value) => value / Math.sqrt(sum(own.map((r) => r * r)) / df));
  });
  const local = upTo(inside.length).flatMap((v) => {
    if (!inside[v]) return [];
    const next = axes.map((axis) =>
      stepped(
        v,
        upTo(3).map((own) => Number(own === axis)),
        shape,
      ),
    );
    const slopes = next.map((w) => standard[v].map((own, n) => (inside[w] ? standard[w][n] - own : Number.NaN)));
    const L = slopes.map((a) => slopes.map((b) => sum(a.map((own, n) => own * b[n])) / df));
    return [{ v, L, rpv: Math.sqrt(determinant(L) / ROUGHNESS ** axes.length) }];
  });
  const lambda = axes.map((_, d) => mean(local.map(({ L }) => L[d][d]).filter(Number.isFinite)));
  const [c, whole] = [(df - 2) / (df - 1), local.filter(({ rpv }) => Number.isFinite(rpv))];
  const roots = axes.map((_, d) => mean(whole.map(({ L }) => Math.sqrt(L[d][d]))));
  const scale = (mean(whole.map(({ rpv }) => rpv)) / product(roots)) ** (1 / axes.length);
  const ofCorrelation = (own) => Math.sqrt((-2 * Math.LN2) / Math.log(1 - own / 2));
  const fwhm = {
    spm: roots.map((own) => 1 / (own * scale)),
    fsl: lambda.map(ofCorrelation),
    kiebel: lambda.map((own) => Math.sqrt(ROUGHNESS / (c * own))),
    forman: lambda.map((own) => ofCorrelation(c * own)),
  };
  return { fwhm, whole, axes };
}

describe.each(BACKENDS)("estimates on %s", (backend) => {
  test.each([[[11, 9, 8]], [[1, 20, 17]], [[150, 1, 1]]])("%j follow their definitions", async (shape) => {
    const study = fieldStudy(3, shape, 11);
    const [{ data, mask }, { fwhm, whole, axes }] = [study, plain(study)];
    for (const method of ["spm", "fsl", "kiebel", "forman"] as const) {
      const ours = await estimateSmoothness({ data, mask, method, backend });
      expectClose(ours.fwhmVoxels, fwhm[method], 1e-5);
      expectClose(
        ours.fwhmMm,
        axes.map((axis, d) => fwhm[method][d] * (2 + axis)),
        1e-5,
      );
      expectClose(
        [ours.reselSize * ours.reselCount, ours.dlh * ours.reselSize],
        [sum(study.inside), ROUGHNESS ** (axes.length / 2)],
        1e-12,
      );
      if (method === "spm")
        expectClose(
          whole.map(({ v }) => ours.rpv.data[v]),
          whole.map(({ rpv }) => rpv),
          1e-4,
          0,
        );
    }
  });

  test("the convolution estimate is that of convolutionRft", async () => {
    const { data, mask } = fieldStudy(4, [8, 7, 6]);
    const theirs = await convolutionRft({ data, mask, oneSample: true, fwhm: 8 });
    const ours = await estimateSmoothness({ data, mask, method: "convolution", fwhm: 8, backend });
    expectClose([...ours.fwhmMm, ...ours.lkc], [...theirs.fwhmMm, ...theirs.lkc], 1e-5);
    expectClose(ours.rpv.data, theirs.rpv.data, 1e-4, 1e-3);
  });
});

const study = fieldStudy(5, [9, 8, 7]);
const { rows, image, data, mask } = study;

test("residuals, a design with no test, and data on other scales give the same", async () => {
  const { fwhmMm } = await estimateSmoothness({ data, mask, method: "kiebel" });
  for (const options of [
    { residuals: image(centred(rows).flat()), df: 11 },
    { data, design: rows.map(() => [1]) },
    { data: image(rows.flatMap((row) => row.map((value, v) => (1 + (v % 7)) * 1e6 * value + v))) },
  ])
    expectClose((await estimateSmoothness({ ...options, mask, method: "kiebel" })).fwhmMm, fwhmMm, 1e-6);
});

test("voxels with no variance are counted, and do not spoil the estimate", async () => {
  const [design, dead] = [rows.map((_, n) => [1, n]), (v) => v % 17 < 3];
  const spoilt = rows.flatMap((row, n) => row.map((value, v) => [5, Number.NaN, 2 * n][v % 17] ?? value));
  const ours = await estimateSmoothness({ data: image(spoilt), design });
  const clean = await estimateSmoothness({ data, design, mask: image(rows[0].map((_, v) => Number(!dead(v)))) });
  expectClose(
    [...ours.fwhmMm, ...ours.resels, ours.locations],
    [...clean.fwhmMm, ...clean.resels, clean.locations],
    1e-12,
  );
  expect(ours.warnings.map(({ message }) => message).join()).toMatch(/30 are missing.*30 are equal.*fits 30 locations/);
});

test.each([
  ["three subjects", { data: image(rows.slice(0, 3).flat()) }, "INVALID_DESIGN", /more than 2 residual/],
  [
    "alternating signs",
    { data: rows.map((row) => row.map((own, v) => own * (-1) ** v)) },
    "INVALID_DATA",
    /correlation of -0/,
  ],
  [
    "a mask with no neighbours",
    { data, mask: image(rows[0].map((_, v) => (v % 9) % 2)) },
    "INVALID_DATA",
    /first axis/,
  ],
  ["residuals with no df", { residuals: data, method: "forman" }, "INVALID_OPTION", /as `df`/],
  ["no kernel", { data, method: "convolution" }, "INVALID_OPTION", /`fwhm`/],
  ["a stray kernel", { data, fwhm: 4 }, "INVALID_OPTION", /`method` convolution/],
])("%s: refused", (_, options, code, message) => expectRefusal(estimateSmoothness(options), code, message));
