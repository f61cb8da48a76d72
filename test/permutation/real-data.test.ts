import { describe, expect, test } from "vitest";
import { permutationGlm, readResult } from "voxstat";
import { noReferenceData, reference, scratchFolders, voxstat } from "../support/environment.ts";

const scratch = scratchFolders();
const study = (name) => ({ data: reference(name, "contrasts.nii.gz"), mask: reference(name, "mask.nii.gz") });

describe.skipIf(noReferenceData)("real data", () => {
  test.each([
    ["pain21-contrasts", 8.073636, { i: 29, j: 55, k: 43, x: 32, y: -16, z: 14 }, 4.68],
    ["emotion-regulation-30", 7.254732, { i: 21, j: 40, k: 23 }, 5.38],
  ])("%s: the largest t, its place and the 5%% threshold", async (name, largest, place, threshold) => {
    const [{ pointwise, peaks }] = (await permutationGlm({ ...study(name), oneSample: true, shuffles: 10_000 }))
      .contrasts;
    expect(pointwise.maximum).toBeCloseTo(largest, 5);
    expect(peaks.rows.find(({ peak }) => peak === pointwise.maximum)).toMatchObject(place);
    expect(Math.abs(pointwise.threshold - threshold)).toBeLessThan(0.08);
  });

  test.each(["native", "wasm"])("pain21: the largest exact TFCE on %s", async (backend) => {
    const { contrasts } = await permutationGlm({
      ...study("pain21-contrasts"),
      oneSample: true,
      tfce: true,
      shuffles: 30,
      backend,
    });
    expect(contrasts[0].tfce.maximum).toBeCloseTo(7214.8, 1);
  });

  test("FSL design files on the command line", async () => {
    const [out, file] = [scratch(), (name) => reference("emotion-regulation-30", name)];
    const files = {
      data: "contrasts.nii.gz",
      mask: "mask.nii.gz",
      design: "design.mat",
      contrasts: "design.con",
      "f-tests": "design.fts",
    };
    const flags = Object.entries(files).flatMap(([flag, name]) => [`--${flag}`, file(name)]);
    expect(
      voxstat(["permutation-glm", ...flags, "--cluster-threshold", "3.1", "--shuffles", "200", "--out", out]).status,
    ).toBe(0);
    const { contrasts } = await readResult(out);
    expect(contrasts.map(({ type, df }) => [type, df])).toEqual([
      ["t", 27],
      ["t", 27],
      ["F", [2, 27]],
    ]);
    for (const { statistic, clusters } of contrasts) {
      expect(clusters.rows.reduce((total, { size }) => total + size, 0)).toBe(
        statistic.data.filter((value) => value > Math.fround(3.1)).length,
      );
    }
  });
});
