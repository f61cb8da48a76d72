import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { adjustP, expectedEulerCharacteristic as expected, permutationGlm, readResult, rft, writeImage } from "voxstat";
import { distance, transform } from "../../ts/data/affine.ts";
import { BACKENDS, expectClose, expectRefusal, scratchFolders, voxstat } from "../support/environment.ts";
import { AFFINE, components, fieldStudy, indicesOf, stepped, steps, sum, upTo } from "../support/lattice.ts";

const folder = scratchFolders();
const column = (table, key) => table.rows.map((row) => row[key]);
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const study = fieldStudy(1, [14, 12, 10], 14, 1.1);
const { data, mask, rows, image, inside, shape } = study;
const one = { data, mask, oneSample: true };

describe.each(BACKENDS)("tables on %s", (backend) => {
  test.each([
    [[24, 20, 16], "spm", "upper", 2],
    [[14, 12, 10], "fsl", "both", 3],
    [[30, 1, 26], "spm", "both", 2],
    [[200, 1, 1], "fsl", "lower", 3],
  ] as const)("%j, %s, %s: flood fills, with the theory's p", async (shape, convention, tail, axes) => {
    const { data, mask, inside } = fieldStudy(2, [...shape], 14, 0.9);
    const common = { mask, convention, tail, clusterThreshold: 3, backend };
    const ours = await rft({ ...common, data, oneSample: true, peaksPerCluster: 999, peakSeparation: 0 });
    const [t, field] = [ours.statistic.data, (convention === "fsl" ? ours.z : ours.statistic).data];
    const signs = { upper: [1], lower: [-1], both: [1, -1] }[tail];
    const clusters = signs.flatMap((sign) =>
      components(
        upTo(t.length).filter((v) => inside[v] && sign * field[v] > 3),
        shape,
        axes,
      ),
    );
    const top = (members) => Math.max(...members.map((v) => Math.abs(t[v])));
    clusters.sort((a, b) => (convention === "fsl" && b.length - a.length) || top(b) - top(a));
    expect(clusters.length).toBeGreaterThan(2);
    expect(column(ours.clusters, "size")).toEqual(clusters.map(({ length }) => length));
    for (const [i, members] of clusters.entries())
      expect(members.every((v) => ours.clusterLabels.data[v] === i + 1)).toBe(true);
    const isPeak = (v) => steps(axes).every((step) => !(t[stepped(v, step, shape)] / t[v] > 1));
    const maxima = clusters.flatMap((members) =>
      members.filter(isPeak).sort((a, b) => Math.abs(t[b]) - Math.abs(t[a])),
    );
    expect(ours.peaks.rows.map(({ x, y, z }) => [x, y, z])).toEqual(
      maxima.map((v) => transform(AFFINE, indicesOf(v, shape))),
    );

    const stated = { fwhm: ours.fwhmMm, df: 13, clusterSizes: column(ours.clusters, "size") };
    const theory = await expected({ ...common, ...stated, heights: column(ours.peaks, "peak") });
    expectClose(
      [ours.threshold, ours.set.p, ...ours.resels],
      [theory.threshold, theory.set.p, ...theory.resels],
      1e-9,
      1e-300,
    );
    for (const key of ["p", "pFwe", "pFdr"])
      expectClose(column(ours.clusters, key), column(theory.clusters, key), 1e-9, 0);
    expectClose(column(ours.peaks, "pFwe"), column(theory.heights, "pFwe"), 1e-9, 0);
    expectClose(
      maxima.map((v) => ours.pFwe.data[v]),
      column(ours.peaks, "pFwe"),
      1e-6,
      0,
    );
    const base = await expected({
      ...common,
      ...stated,
      df: convention === "fsl" ? undefined : 13,
      tail: "upper",
      heights: 3,
    });
    const pPeak = column(theory.heights, "expected").map((own) => own / base.heights.rows[0].expected);
    expectClose(column(ours.peaks, "pFdr"), (await adjustP({ p: pPeak })).pFdr, 1e-9, 0);
    expect(ours.significant).toBe(t.filter((own) => signs.some((sign) => sign * own >= ours.threshold)).length);
  });
});

test("t and F, their p and FDR are the GLM's", async () => {
  const covariates = new Blob([`age,site\n${rows.map((_, n) => `${(n * n) % 11},${"abc"[n % 3]}`).join("\n")}`]);
  for (const test of ["age", "site"]) {
    const model = { data, mask, covariates, formula: "~ age + site", test };
    const [ours, [glm]] = [await rft(model), (await permutationGlm({ ...model, shuffles: 2 })).contrasts];
    expectClose(ours.statistic.data, glm.statistic.data, 1e-5);
    expect(ours).toMatchObject({ df: glm.df, tail: glm.tail });
    const { pFdr } = await adjustP({ p: ours.p, mask });
    expectClose(ours.pFdr.data, pFdr.data, 1e-6);
  }
});

test("the table lists three peaks over 8 mm apart, and small clusters still count for FDR", async () => {
  const { data, mask } = fieldStudy(1, [24, 20, 16], 14, 0.7);
  const weak = { data, mask, oneSample: true, clusterP: 0.005 };
  const [all, large] = [await rft(weak), await rft({ ...weak, minClusterSize: 10 })];
  expect(column(large.clusters, "pFdr")).toEqual(
    all.clusters.rows.filter(({ size }) => size >= 10).map(({ pFdr }) => pFdr),
  );
  expect(large.set.clusters).toBeLessThan(all.set.clusters);
  const places = all.peaks.rows.filter(({ cluster }) => cluster === 1).map(({ x, y, z }) => [x, y, z]);
  expect(places.map((own, i) => distance(own, places[(i + 1) % 3]) > 8)).toEqual([true, true, true]);
  expect(codes(all)).toContain("LOW_CLUSTER_THRESHOLD");
  expect(codes(await rft({ ...one, fwhm: 5 }))).toEqual(["SMOOTHNESS_DIFFERS", "LOW_SMOOTHNESS"]);
  expect((await rft({ ...one, clusterThreshold: 50 })).set).toMatchObject({ clusters: 0, p: 1 });
});

test("a map with each kind of smoothness gives the data's table", async () => {
  const [spm, fsl] = [await rft(one), await rft({ ...one, convention: "fsl" })];
  const means = inside.map((_, v) => sum(rows.map((row) => row[v])) / rows.length);
  const residuals = image(rows.flatMap((row) => row.map((value, v) => value - means[v])));
  const file = `DLH ${(4 * Math.LN2) ** 1.5 / fsl.reselSize}\r\nVOLUME ${fsl.locations}\r\nRESELS ${fsl.reselSize}\r\n`;
  for (const [theirs, options] of [
    [spm, { residuals }],
    [spm, { fwhm: spm.fwhmMm }],
    [spm, { resels: spm.resels }],
    [fsl, { residuals, convention: "fsl" }],
    [fsl, { statistic: fsl.z, smoothness: new Blob([file]), convention: "fsl" }],
    [fsl, { rpv: image(inside.map((own) => (own ? 1 / fsl.reselSize : Number.NaN))), convention: "fsl" }],
  ]) {
    const ours = await rft({ statistic: spm.statistic, ...options });
    expectClose(ours.pFwe.data, theirs.pFwe.data, 1e-4, 0);
    expectClose(column(ours.clusters, "pFwe"), column(theirs.clusters, "pFwe"), 1e-4, 0);
  }
  expect(codes(await rft({ statistic: spm.thresholded, fwhm: 14 }))).toEqual(["MAP_THRESHOLDED"]);
});

test("small volumes keep the whole mask's smoothness", async () => {
  const [whole, centre] = [await rft(one), [-2, -5, 21]];
  const within = inside.map((own, v) => own * Number(distance(transform(AFFINE, indicesOf(v, shape)), centre) <= 8));
  const slice = inside.map((own, v) => own * Number(indicesOf(v, shape)[2] === 4));
  for (const [options, region] of [
    [
      { sphere: 8, centre },
      { sphere: 8, voxels: sum(within) },
    ],
    [{ smallVolume: image(within) }, { mask: image(within) }],
    [{ smallVolume: image(slice) }, { mask: image(slice) }],
    [
      { box: [8, 6, 8], centre },
      {
        box: [8, 6, 8],
        voxels: upTo(inside.length).filter(
          (v) => inside[v] && indicesOf(v, shape).every((i, d) => Math.abs(i - [6, 5, 4][d]) <= [2, 1, 1][d]),
        ).length,
      },
    ],
  ]) {
    const [ours, theory] = [
      await rft({ ...one, ...options }),
      await expected({ ...region, fwhm: whole.fwhmMm, df: 13 }),
    ];
    expect(ours).toMatchObject({ fwhmMm: whole.fwhmMm, locations: theory.voxels });
    expectClose([ours.threshold, ...ours.resels], [theory.threshold, ...theory.resels], 1e-9);
    expect(ours.pFwe.data.every((p, v) => ours.mask.data[v] || p === 1)).toBe(true);
  }
});

const halves = {
  data,
  mask,
  design: rows.map((_, n) => [n % 2, 1 - (n % 2)]),
  contrasts: [
    [1, 0],
    [0, 1],
  ],
};

test("conjunctions test the minimum, against either null", async () => {
  const [a, b] = [await rft({ ...halves, contrast: 0 }), await rft({ ...halves, contrast: 1 })];
  const [all, any] = [await rft({ ...halves, conjunction: "all" }), await rft({ ...halves, conjunction: "any" })];
  const larger = (key) => a[key].data.map((p, v) => Math.max(p, b[key].data[v]));
  expect(all.pFwe.data).toEqual(larger("pFwe"));
  expectClose(
    any.p.data,
    larger("p").map((p) => p * p),
    1e-6,
    0,
  );
  const stated = { mask, df: 12, fwhm: a.fwhmMm };
  for (const options of [
    { statistic: [a.statistic, b.statistic], conjunction: "any" },
    { statistic: any.statistic, minimumOf: 2 },
  ])
    expectClose((await rft({ ...stated, ...options })).pFwe.data, any.pFwe.data, 1e-4, 0);
});

test("curves come from a table, and the command reads a map's header", async () => {
  const [at, curves] = [folder(), fieldStudy(3, [80, 1, 1], 10, 2).rows];
  writeFileSync(
    join(at, "curves.csv"),
    [upTo(80).map((i) => `"${5 * i}"`), ...curves].map((row, n) => [n ? `s${n}` : "id", ...row]).join("\n"),
  );
  const [table, plain] = [
    await rft({ data: join(at, "curves.csv"), oneSample: true }),
    await rft({ data: curves, oneSample: true }),
  ];
  expectClose([table.fwhmMm[0], table.peaks.rows[0].x], [5 * plain.fwhmMm[0], 5 * plain.peaks.rows[0].i], 1e-9);
  expectClose((await rft({ statistic: [plain.statistic], df: 9, fwhm: plain.fwhmMm })).pFwe, plain.pFwe, 1e-9, 0);

  const first = await rft(one);
  await writeImage(first.statistic, join(at, "t.nii.gz"));
  const run = voxstat(["rft", "--statistic", "t.nii.gz", "--fwhm", first.fwhmMm.join(), "--out", "out"], { cwd: at });
  expect(run.stdout).toMatch(/t\(13\)/);
  expect((await readResult(join(at, "out"))).threshold).toBeCloseTo(first.threshold, 9);
});

const statistic = image(rows[0]);
test.each([
  ["a t map with no df", { statistic, distribution: "t", fwhm: 9 }, "INVALID_OPTION", /needs its degrees of freedom/],
  ["a map of no stated kind", { statistic, fwhm: 9 }, "INVALID_OPTION", /Say what the statistic is/],
  ["no smoothness", { statistic, df: 9 }, "INVALID_OPTION", /Give the map's smoothness/],
  ["a negative FWHM", { statistic, df: 9, fwhm: -1 }, "INVALID_OPTION", /above 0/],
  ["too few df", { statistic, df: 3, fwhm: 9 }, "INVALID_DESIGN", /more than 3/],
  ["t given as F", { statistic, df: [1, 9], fwhm: 9 }, "INVALID_DATA", /negative values/],
  ["subjects given as a map", { statistic: data, df: 9, fwhm: 9 }, "INVALID_OPTION", /has 14 maps/],
  ["data and a map", { ...one, statistic }, "INVALID_OPTION", /either/],
  ["another grid", { statistic, df: 9, residuals: fieldStudy(1, [4, 4, 4]).data }, "GRID_MISMATCH", /same grid/],
  ["an empty mask", { ...one, mask: image(inside.map(() => 0)) }, "EMPTY_MASK", /empty/],
  ["a sphere outside", { ...one, sphere: 4, centre: [900, 0, 0] }, "INVALID_OPTION", /none of the analysed/],
  ["a sphere with no centre", { ...one, sphere: 4 }, "INVALID_OPTION", /`centre` of 3/],
  ["a very low threshold", { ...one, clusterThreshold: 0.5 }, "INVALID_OPTION", /no distribution/],
  ["two contrasts", halves, "INVALID_OPTION", /Pick one with `contrast`/],
  [
    "correlated contrasts",
    {
      ...halves,
      contrasts: [
        [1, 0],
        [1, 1],
      ],
      conjunction: "any",
    },
    "INVALID_CONTRAST",
    /uncorrelated/,
  ],
])("%s: refused", (_, options, code, message) => expectRefusal(rft(options), code, message));
