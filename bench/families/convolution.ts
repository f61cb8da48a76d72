/** The benchmarks of convolution-field inference, on white noise in the MNI mask. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type ConvolutionRftOptions, convolutionRft, readImage, writeImage } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { atMost, best, figure, referenceData, wholeCommand } from "../measure.ts";

const SUBJECTS = 50;

export async function* bench(): AsyncGenerator<string> {
  const maskFile = referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz");
  const [mask, { normal }] = [await readImage(maskFile), seeded(1)];
  const { length } = mask.data;
  // An effect in a twentieth of the brain, so that there are peaks and borders to refine.
  const value = (at: number): number =>
    mask.data[at % length] ? normal() + (Math.abs((at % length) / length - 0.5) < 0.015 ? 0.1 : 0) : 0;
  const data = {
    ...mask,
    shape: [...mask.shape, SUBJECTS],
    data: new Float32Array(SUBJECTS * length).map((_, at) => value(at)),
  };
  const timed = (more: Partial<ConvolutionRftOptions>) => async (): Promise<number> =>
    (await convolutionRft({ data, mask, oneSample: true, fwhm: 6, threads: 2, ...more })).about.run.seconds;
  const seconds = await best(
    {
      plain: timed({}),
      wide: timed({ fwhm: 12 }),
      scores: timed({ gaussianize: true }),
      wasm: timed({ backend: "wasm" }),
    },
    2,
  );

  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  await writeImage(data, join(folder, "data.nii"));
  const [once, fivefold, tenfold] = [1, 5, 10].map((times) => {
    const inputs = [
      "--data",
      ...Array<string>(times).fill(join(folder, "data.nii")),
      "--mask",
      maskFile,
      "--one-sample",
    ];
    const own = wholeCommand([
      "convolution-rft",
      ...inputs,
      "--fwhm",
      "6",
      "--threads",
      "2",
      "--out",
      join(folder, "result"),
      "--force",
    ]);
    return { ...own, working: own.megabytes - (4 * SUBJECTS * times * mask.data.filter(Boolean).length) / 1e6 };
  });
  rmSync(folder, { recursive: true });
  yield markdownTable(
    ["50 subjects, FWHM 6 mm, two threads", "Measured", "Target"],
    [
      atMost("The call, on data in memory", seconds.plain, " s", 5),
      atMost(`The command (${figure(once.seconds)} s): peak memory`, once.megabytes, " MB", 1000),
      ["The call with FWHM 12 mm", `${figure(seconds.wide)} s`, ""],
      ["The call with `gaussianize`", `${figure(seconds.scores)} s`, ""],
      ["The call in WASM", `${figure(seconds.wasm)} s`, ""],
      ["The command with 500 subjects", `${figure(tenfold.seconds)} s`, ""],
      [
        "Peak memory beside the data, for 50, 250 and 500 subjects",
        `${[once, fivefold, tenfold].map(({ working }) => figure(working)).join(", ")} MB`,
        "",
      ],
    ],
  );
}
