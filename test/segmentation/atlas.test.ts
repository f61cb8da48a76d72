import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { buildAtlas, readImage, readResult, writeImage, writeResult } from "voxstat";
import { simulateHead } from "../../examples/head.ts";
import { seeded } from "../../examples/random.ts";
import { defaultAtlas } from "../../ts/analyses/segmentation/default-atlas.ts";
import { loadLocalTcm } from "../../ts/analyses/segmentation/local-tcm.ts";
import { Inputs } from "../../ts/io/inputs.ts";
import { outlines } from "../../ts/report/outlines.ts";
import {
  BACKENDS,
  expectClose,
  expectRefusal,
  noReferenceData,
  ROOT,
  reference,
  scratchFolders,
  voxstat,
} from "../support/environment.ts";

const scratch = scratchFolders();
const affineOf = (steps, origin) => [
  ...steps.map((step, i) => [...[0, 1, 2].map((j) => (i === j ? step : 0)), origin[i]]),
  [0, 0, 0, 1],
];
const indicesOf = (voxel, [nx, ny]) => [voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / nx / ny)];
const volume = (shape, affine, label) => ({
  shape,
  affine,
  data: Int16Array.from({ length: shape[0] * shape[1] * shape[2] }, (_, voxel) => label(indicesOf(voxel, shape))),
});

/** Labels 1 to 3, random in the lower slices and 3 above. */
function cohort(subjects, affine = affineOf([1, 1, 2], [-3, 0, 0])) {
  const { uniform } = seeded(1);
  const label = ([, , z]) => (z < 2 ? 1 + Math.floor(3 * uniform()) : 3);
  return Array.from({ length: subjects }, () => volume([7, 6, 5], affine, label));
}

/** By the definition: for each voxel of the atlas, the count of each "axis first second". */
function plainCounts(volumes, factors) {
  const { shape } = volumes[0];
  const pooled = shape.map((length, axis) => Math.ceil(length / factors[axis]));
  return Array.from({ length: pooled[0] * pooled[1] * pooled[2] }, (_, voxel) => {
    const counts = {};
    for (const { data } of volumes)
      for (let part = 0; part < factors[0] * factors[1] * factors[2]; part++)
        for (const axis of [0, 1, 2]) {
          const at = indicesOf(voxel, pooled).map((own, i) => own * factors[i] + indicesOf(part, factors)[i]);
          const tissue = (step) => {
            const [x, y, z] = at.map((own, i) => Math.min(shape[i] - 1, own + step * Number(i === axis)));
            return data[x + shape[0] * (y + shape[1] * z)] - 1;
          };
          const key = `${axis} ${tissue(0)} ${tissue(1)}`;
          counts[key] = (counts[key] ?? 0) + 1;
        }
    return counts;
  });
}

describe.each(BACKENDS)("buildAtlas on %s", (backend) => {
  test.each([
    [1, [1, 1, 1], [-3, 0, 0]],
    [2, [2, 2, 1], [-2.5, 0.5, 0]],
    [4, [4, 4, 2], [-1.5, 1.5, 1]],
  ])("counts shares and pairs as defined, at %d mm", async (voxelSize, factors, origin) => {
    const data = cohort(4);
    const { atlas, localTcm } = await buildAtlas({ data, voxelSize, fwhm: 0, backend });
    const [expected, total] = [plainCounts(data, factors), 4 * factors[0] * factors[1] * factors[2]];
    expect(atlas.affine).toEqual(affineOf([factors[0], factors[1], 2 * factors[2]], origin));
    const share = (counts, t) => [0, 1, 2].reduce((sum, next) => sum + (counts[`0 ${t} ${next}`] ?? 0), 0) / total;
    expectClose(
      atlas.data,
      [0, 1, 2].flatMap((t) => expected.map((counts) => share(counts, t))),
      1e-6,
    );
    for (const [voxel, counts] of expected.entries()) {
      const entries = [...localTcm.entries.subarray(localTcm.starts[voxel], localTcm.starts[voxel + 1])];
      const stored = entries.map((own) => [`${own >>> 30} ${(own >>> 25) & 31} ${(own >>> 20) & 31}`, own & 0xfffff]);
      const isAgreed = [0, 1, 2].some((t) => [0, 1, 2].every((axis) => counts[`${axis} ${t} ${t}`] === total));
      expect(Object.fromEntries(stored)).toEqual(isAgreed ? {} : counts);
      expect(share(counts, localTcm.commonest[voxel])).toBe(Math.max(...[0, 1, 2].map((t) => share(counts, t))));
    }
    expect(localTcm.starts.at(-2)).toBe(localTcm.entries.length);
  });

  test("smooths by the FWHM in mm, and keeps each voxel's sum at 1", async () => {
    const data = volume([21, 21, 11], affineOf([1, 1, 2], [0, 0, 0]), (at) => Number(at.join() === "10,10,5"));
    const { atlas } = await buildAtlas({ data, voxelSize: 1, fwhm: 4, backend });
    const [centre, length] = [10 + 21 * (10 + 21 * 5), data.data.length];
    expectClose(
      [2, 42, 441].map((step) => atlas.data[centre + step] / atlas.data[centre]),
      [0.5, 0.5, 0.5],
      1e-3,
    );
    expectClose(
      atlas.data.subarray(0, length).map((own, i) => own + atlas.data[length + i]),
      Array(length).fill(1),
      1e-5,
    );
  });
});

test.each([
  [0, affineOf([-1, 1, 1], [3, 0, 0])],
  [
    1,
    [
      [0, 1, 0, -2.5],
      [1, 0, 0, 0],
      [0, 0, 1, 0],
      [0, 0, 0, 1],
    ],
  ],
])("`mirror` is the same as adding flipped copies, when axis %d runs along x", async (axis, affine) => {
  const data = cohort(2, affine);
  const flipped = data.map(({ shape, data: labels }) =>
    volume(shape, affine, (at) => {
      at[axis] = shape[axis] - 1 - at[axis];
      return labels[at[0] + shape[0] * (at[1] + shape[1] * at[2])];
    }),
  );
  const [ours, plain] = [await buildAtlas({ data, mirror: true }), await buildAtlas({ data: [...data, ...flipped] })];
  expect([ours.atlas, ours.localTcm, ours.neighbours]).toEqual([plain.atlas, plain.localTcm, plain.neighbours]);
});

test("threads, the order of subjects and one file for all change nothing", async () => {
  const data = cohort(5);
  const stacked = { ...data[0], shape: [7, 6, 5, 5], data: data.flatMap((own) => [...own.data]).map(Number) };
  const one = await buildAtlas({ data, threads: 1 });
  for (const other of [{ data: [...data].reverse(), threads: 3 }, { data: stacked }])
    expect(await buildAtlas(other)).toMatchObject({ atlas: one.atlas, localTcm: one.localTcm });
});

test("maps labels to tissues, and measures volumes and neighbours", async () => {
  const data = { shape: [6, 1, 1], affine: affineOf([10, 10, 10], [0, 0, 0]), data: [0, 7, 1002, 5, -1, Number.NaN] };
  const stated = await buildAtlas({ data, tissues: ["a = 5-7", "b=1002+-1", "none=9", "rest=*"], fwhm: 0 });
  expect([...stated.labels.data]).toEqual([4, 1, 2, 1, 2, 4]);
  expectClose(
    stated.tissues.rows.map(({ volumeMl }) => volumeMl),
    [2, 2, 0, 2],
    1e-12,
  );
  // Along y and z each voxel is its own neighbour.
  expectClose(
    [0, 4, 8, 12].map((at) => stated.neighbours.values[at]),
    [8 / 12, 3 / 12, 0, 1 / 12],
    1e-12,
  );
  expect(stated.warnings).toMatchObject([{ code: "EMPTY_TISSUE", message: expect.stringMatching(/any none/) }]);
  const found = await buildAtlas({ data, localTcm: false });
  expect(found.tissues.rows.map(({ labels }) => labels)).toEqual(["-1", "5", "7", "1002", "0"]);
  expect([...found.labels.data]).toEqual([5, 3, 4, 2, 1, 5]);
  await expectRefusal(loadLocalTcm("tcm", found, new Inputs()), "INVALID_DATA", /no local map/);
});

test.each([
  [{ tissues: ["a=1", "b=2"] }, "INVALID_DATA", /label 3 belongs to none/],
  [{ tissues: ["a=1-3", "b=2"] }, "INVALID_OPTION", /label 2 to both a and b/],
  [{ tissues: ["a=1", "2"] }, "INVALID_OPTION", /a name and its labels/],
  [{ tissues: ["a=3-1", "b=*"] }, "INVALID_OPTION", /a name and its labels/],
  [{ tissues: ["a=*", "b=*"] }, "INVALID_OPTION", /only one/],
  [{ tissues: ["a=1", "a=*"] }, "INVALID_OPTION", /names a twice/],
  [{ tissues: "a=*" }, "INVALID_OPTION", /2 to 32 tissues/],
  [{ data: { shape: [2, 2, 1], data: [0, 1, 0.5, 1] } }, "INVALID_DATA", /nearest neighbour/],
  [{ data: { shape: [2, 2, 1], data: [1, 1, 1, 1] } }, "INVALID_DATA", /2 to 32 tissues, not 1/],
  [{ data: volume([8, 8, 1], undefined, ([x, y]) => x + 8 * y) }, "INVALID_DATA", /over 32 labels/],
  [{ data: [...cohort(1), ...cohort(1, affineOf([1, 1, 1], [0, 0, 0]))] }, "GRID_MISMATCH", /same grid/],
  [{ data: cohort(1, affineOf([1, 1, 1], [0, 0, 0])), mirror: true }, "INVALID_DATA", /midline at x = 0/],
  [{ data: undefined }, "INVALID_OPTION", /data/],
  [{ fwhm: -1 }, "INVALID_OPTION", /fwhm/],
  [{ memory: "100kB", data: simulateHead().labels }, "OUT_OF_MEMORY", /needs about/],
])("refusal %#", (options, code, message) => expectRefusal(buildAtlas({ data: cohort(2), ...options }), code, message));

test("flags a subject that is numbered differently", async () => {
  const data = [1, 2, 3, 4].map((seed) => simulateHead({ seed, voxelSize: 8 }).labels);
  expect((await buildAtlas({ data })).warnings).toEqual([]);
  data[2].data = data[2].data.map((label) => (label < 6 ? 1 + (label % 5) : 6));
  expect((await buildAtlas({ data })).warnings).toMatchObject([
    { code: "ODD_SUBJECT", message: expect.stringMatching(/^data\[2]/) },
  ]);
});

test("the command's folder holds the atlas and the local map, and its report escapes names", async () => {
  const [folder, { labels }] = [scratch(), simulateHead({ voxelSize: 8 })];
  const [file, out, tissues] = [join(folder, "labels.nii"), join(folder, "out"), ["<b>=1-3", "head=4+5", "air=*"]];
  await writeImage(labels, file);
  expect(voxstat(["build-atlas", "--data", file, "--tissues", tissues.join(), "--out", out]).status).toBe(0);
  const direct = await buildAtlas({ data: labels, tissues });
  expect((await loadLocalTcm("tcm", out, new Inputs())).tcm).toEqual(direct.localTcm);
  expect((await readImage(join(out, "atlas.nii.gz"))).data).toEqual(direct.atlas.data);
  await writeResult(await readResult(out), join(folder, "again"));
  expect(readFileSync(join(folder, "again/report.html"), "utf8")).toContain("The probability of &#60;b&#62;.");
});

describe("outlines", () => {
  const drawn = async (image, more = {}) =>
    (
      await outlines({
        type: "outlines",
        image,
        labels: image.data,
        tissues: [{ label: 1, name: "a" }],
        caption: "",
        ...more,
      })
    ).text;
  const isInBox = ([x, y, z]) => Number(x >= 2 && x < 5 && y >= 1 && y < 6 && z >= 3 && z < 5);

  test("follow a tissue's edge", async () => {
    const text = await drawn(volume([8, 8, 8], affineOf([1, 1, 1], [0, 0, 0]), isInBox), { slices: 1 });
    const paths = [...text.matchAll(/ d="(.*?)"/g)].map(([, path]) => path);
    expect(paths).toEqual(["M1 1h5M1 3h5M1 1v2M6 1v2", "M1 1h3M1 3h3M1 1v2M4 1v2", "M1 1h3M1 6h3M1 1v5M4 1v5"]);
  });

  test("do not depend on the order of the axes", async () => {
    const turned = [
      [0, 0, -1, 7],
      [1, 0, 0, 0],
      [0, -1, 0, 7],
      [0, 0, 0, 1],
    ];
    const other = volume([8, 8, 8], turned, ([i, j, k]) => isInBox([7 - k, i, 7 - j]));
    expect(await drawn(other)).toBe(await drawn(volume([8, 8, 8], affineOf([1, 1, 1], [0, 0, 0]), isInBox)));
  });
});

test("the shipped atlas is small and symmetric, with pure air on top and each tissue in its place", async () => {
  expect(statSync(join(ROOT, "assets/tissue-atlas.json")).size).toBeLessThan(1e6);
  const { shape, affine, data } = await defaultAtlas();
  const [area, length] = [shape[0] * shape[1], data.length / 6];
  const at = (point) => {
    const [i, j, k] = point.map((own, axis) => (own - affine[axis][3]) / 2);
    return [0, 1, 2, 3, 4, 5].map((t) => data[t * length + i + shape[0] * j + area * k]);
  };
  const places = [
    [12, 12, 8],
    [26, -10, 34],
    [8, 4, 16],
    [0, -106, -20],
    [0, -110, -60],
    [90, 80, 80],
  ];
  for (const [t, [x, y, z]] of places.entries()) {
    expect(at([x, y, z])[t]).toBeGreaterThan(0.5);
    expect(at([x, y, z]).reduce((sum, share) => sum + share)).toBeCloseTo(1, 5);
    expect(at([-x, y, z])).toEqual(at([x, y, z]));
  }
  expect(data.subarray(-area).every((share) => share === 1)).toBe(true);
});

test.skipIf(noReferenceData)("a BrainWeb head keeps its tissues' volumes", async () => {
  const data = reference("brainweb-20", "subject04_labels.nii.gz");
  const { atlas, tissues } = await buildAtlas({ data, tissues: ["gm=2", "wm=3", "rest=*"] });
  const [labels, length] = [(await readImage(data)).data, atlas.data.length / 3];
  let [counted, summed] = [0, 0];
  for (let i = 0; i < labels.length; i++) if (labels[i] === 2) counted++;
  for (let i = 0; i < length; i++) summed += 8 * atlas.data[i];
  expect(tissues.rows[0].volumeMl).toBeCloseTo(counted / 1000, 6);
  expect(summed / counted).toBeCloseTo(1, 3);
});
