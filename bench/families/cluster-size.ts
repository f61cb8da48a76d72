/** The cluster table on the 2 mm MNI grid, beside the permutation test that it stands in for. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  type ClusterSizeTestOptions,
  clusterSizeLaw,
  clusterSizeTest,
  type Image,
  readImage,
  simulateField,
  writeImage,
} from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { best, figure, referenceData, timeStages, wholeCommand } from "../measure.ts";

const cpuTime = (work: () => Promise<unknown>) => async (): Promise<number> => {
  const began = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1000;
};

async function command(data: Image, mask: string): Promise<ReturnType<typeof wholeCommand>> {
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  try {
    await writeImage(data, join(folder, "data.nii"));
    const files = ["--data", join(folder, "data.nii"), "--mask", mask, "--out", join(folder, "out")];
    return wholeCommand(["cluster-size-test", ...files, ..."--one-sample --fwhm 6 --threads 2".split(" ")]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function* bench(): AsyncGenerator<string> {
  const path = referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz");
  const mask = await readImage(path);
  const simulated = async (count: number, fwhm?: number) =>
    (await simulateField({ mask, count, fwhm })).fields as Image;
  const [rough, smooth, many] = [await simulated(30), await simulated(30, 6), await simulated(300)];
  const study = { mask, oneSample: true, threads: 1 };
  const { z, rpv, statisticThreshold } = await clusterSizeTest({ ...study, data: smooth });
  const table = (options: ClusterSizeTestOptions) => cpuTime(() => clusterSizeTest({ ...study, ...options }));
  const ms = await best(
    {
      async permutation() {
        const options = { ...study, data: smooth, clusterThreshold: statisticThreshold, shuffles: 500 };
        const { setUp, perShuffle } = await timeStages(options);
        return setUp + 5000 * perShuffle;
      },
      voxels: table({ data: smooth }),
      map: table({ statistic: z as Image, rpv: rpv as Image, distribution: "z", oneSample: undefined }),
      fields: table({ data: rough, fwhm: 6 }),
      finer: table({ data: rough, fwhm: 6, resolution: 5 }),
      exact: table({ data: rough, fwhm: 6, heightLaw: "exact" }),
      tenfold: table({ data: many, fwhm: 6 }),
      draws: cpuTime(() => clusterSizeLaw({ shape: [100], fwhm: 4, clusterThreshold: 8, draws: 3000, threads: 1 })),
    },
    2,
  );
  const [whole, seconds] = [await command(rough, path), (own: number): string => `${figure(own / 1000)} s`];
  yield markdownTable(
    ["30 subjects, 228,483 voxels", "Measured"],
    [
      ["Smooth data, at the voxels", seconds(ms.voxels)],
      ["`permutationGlm` on the same clusters, 5,000 shuffles", seconds(ms.permutation)],
      ["The speed-up", `${figure(ms.permutation / ms.voxels)} times`],
      ["A z map with its RPV image", seconds(ms.map)],
      ["Convolution fields, FWHM 3 voxels", seconds(ms.fields)],
      ["The same at `resolution` 5", seconds(ms.finer)],
      ["The same with the exact law of heights", seconds(ms.exact)],
      ["Ten times the subjects, against 30", `${figure(ms.tenfold / ms.fields)} times`],
      ["The whole command with convolution fields, on two threads", `${figure(whole.seconds)} s`],
      ["Its peak memory", `${figure(whole.megabytes)} MB`],
      ["3,000 conditioned clusters above z = 8, on a line of 100 voxels", seconds(ms.draws)],
    ],
  );
}
