/** The benchmarks of peak regions, on white noise in the MNI mask. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type PeakRegionsOptions, peakRegions, readImage, writeImage } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { atMost, best, figure, referenceData, wholeCommand } from "../measure.ts";

const SUBJECTS = 100;

export async function* bench(): AsyncGenerator<string> {
  const maskFile = referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz");
  const [mask, { normal }] = [await readImage(maskFile), seeded(1)];
  const [{ length }, [nx, ny]] = [mask.data, mask.shape];
  const data = { ...mask, shape: [...mask.shape, SUBJECTS], data: new Float32Array(SUBJECTS * length) };
  for (let voxel = 0; voxel < length; voxel++) {
    if (!mask.data[voxel]) continue;
    // A peak every ten voxels, clear enough for every check of concavity to run.
    const waves = [voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / nx / ny)].map((own) =>
      Math.cos(own / 1.6),
    );
    for (let n = 0; n < SUBJECTS; n++)
      data.data[n * length + voxel] = normal() + 0.2 * (waves[0] + waves[1] + waves[2]);
  }
  const timed = (more: Partial<PeakRegionsOptions>) => async (): Promise<number> =>
    (await peakRegions({ data, mask, fwhm: 6, top: 100, threads: 2, ...more })).about.run.seconds;
  const seconds = await best(
    {
      mean: timed({}),
      none: timed({ threshold: 1e9 }),
      d: timed({ target: "d" }),
      monteCarlo: timed({ method: "monteCarlo" }),
      pooled: timed({ pooled: true }),
      wasm: timed({ backend: "wasm" }),
    },
    3,
  );

  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  await writeImage(data, join(folder, "data.nii"));
  const commands = [1, 10].map((times) => {
    const inputs = ["--data", ...Array<string>(times).fill(join(folder, "data.nii")), "--mask", maskFile];
    const flags = ["--fwhm", "6", "--top", "100", "--threads", "2", "--out", join(folder, "result"), "--force"];
    const own = wholeCommand(["peak-regions", ...inputs, ...flags]);
    return [
      `The command with ${figure(times * SUBJECTS)} subjects`,
      `${figure(own.seconds)} s, ${figure(own.megabytes)} MB`,
      "",
    ];
  });
  rmSync(folder, { recursive: true });
  yield markdownTable(
    ["100 peaks, 100 subjects, FWHM 6 mm, two threads", "Measured", "Target"],
    [
      atMost("The mean, on data in memory", seconds.mean, " s", 1),
      ["Of that, masking and smoothing", `${figure(seconds.none)} s`, ""],
      atMost("Cohen's d", seconds.d, " s", 1),
      atMost("The mean, with 100,000 Monte Carlo draws a peak", seconds.monteCarlo, " s", 1),
      ["The mean, with pooled moments", `${figure(seconds.pooled)} s`, ""],
      ["The mean in WASM", `${figure(seconds.wasm)} s`, ""],
      ...commands,
    ],
  );
}
