import { describe, expect, test } from "vitest";
import { clusterSizeTest, convolutionRft, estimateSmoothness, rft } from "voxstat";
import { expectClose, expectRefusal } from "../support/environment.ts";
import { fieldStudy, upTo } from "../support/lattice.ts";

const codes = ({ warnings }) => warnings.map(({ code }) => code);
const { rows, image, data, mask } = fieldStudy(4, [12, 10, 8], 12, 0.5);

test.each([
  ["convolutionRft", convolutionRft, { fwhm: 8 }, "pFwe"],
  ["clusterSizeTest", clusterSizeTest, { fwhm: 8 }, "pFwe"],
  ["clusterSizeTest at the voxels", clusterSizeTest, {}, "z"],
  ["estimateSmoothness", estimateSmoothness, { fwhm: 8, method: "convolution" }, "rpv"],
])("%s drops voxels that the model fits exactly, as a mask would", async (_, analysis, more, key) => {
  const isExact = (voxel) => voxel % 12 < 3;
  const spoiled = image(rows.flatMap((row, n) => row.map((value, v) => (isExact(v) ? n % 2 : value))));
  const options = { data: spoiled, covariates: rows.map((_, n) => ({ side: n % 2 })), group: "side", ...more };
  const ours = await analysis(options);
  const masked = await analysis({ ...options, mask: image(rows[0].map((_, v) => Number(!isExact(v)))) });
  expect(ours.warnings).toContainEqual(expect.objectContaining({ message: expect.stringMatching(/fits 240 loc/) }));
  expect(ours.mask.data).toEqual(masked.mask.data);
  expectClose(ours.lkc, masked.lkc, 1e-6);
  expectClose(ours[key].data, masked[key].data, 1e-5);
});

describe("a table of curves", () => {
  const curves = fieldStudy(3, [60, 1, 1], 10, 1).rows;
  const file = (header, body = curves) => new File([[header, ...body].join("\n")], "curves.csv");

  test.each([
    ["falling", (i) => 100 - 2 * i, 2],
    ["rounded", (i) => (i / 256).toFixed(3), 1 / 256],
  ])("may have %s positions", async (_, label, step) => {
    const plain = await rft({ data: curves, oneSample: true });
    const ours = await rft({ data: file(upTo(60).map(label)), oneSample: true });
    expect(ours.df).toBe(9);
    expectClose(ours.fwhmMm, [step * plain.fwhmMm[0]], 0.003, 0);
  });

  test("must not hold a covariate that the model leaves out", async () => {
    const data = file(
      ["age", ...upTo(60)],
      curves.map((row, n) => [20 + n, ...row]),
    );
    await expectRefusal(rft({ data, oneSample: true }), "INVALID_DATA", /except for age/);
    expect((await rft({ data, oneSample: true, formula: "~ age" })).locations).toBe(60);
  });
});

test("a map's stated smoothness and degrees of freedom are checked against what is known", async () => {
  const first = await rft({ data, mask, oneSample: true });
  const { statistic, rpv } = first;
  const raised = image(rows.flat().map((value) => value + 5));
  expect(codes(await rft({ statistic, residuals: raised }))).toContain("RESIDUALS_NOT_CENTRED");
  expect(codes(await rft({ statistic, residuals: data }))).not.toContain("RESIDUALS_NOT_CENTRED");
  expect(codes(await rft({ statistic, df: 19, fwhm: 12 }))).toContain("DF_DIFFERS");
  expect((await rft({ statistic, rpv })).reselSize).toBeCloseTo(first.reselSize, 3);
  await expectRefusal(
    rft({ statistic: [statistic, statistic], fwhm: 12, conjunction: "any" }),
    "INVALID_DATA",
    /equal/,
  );
});

test("clusterP forms the same clusters in both tests, and rough residuals are refused in both", async () => {
  const options = { data, mask, oneSample: true, tail: "both", clusterP: 0.001 };
  const members = ({ clusterLabels }) => clusterLabels.data.map((label) => Math.sign(label));
  expect(members(await clusterSizeTest(options))).toEqual(members(await rft(options)));
  const rough = image(rows.flatMap((row) => row.map((value, v) => (v % 2 ? value : -value))));
  for (const analysis of [rft, clusterSizeTest])
    await expectRefusal(analysis({ data: rough, oneSample: true }), "INVALID_DATA", /not smooth/);
});
