/** Classic random field theory in the MNI mask, with its Euler characteristic curve beside nipy's counts. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  eulerCharacteristicCurve,
  type Image,
  type RunOptions,
  readImage,
  rft,
  simulateField,
  writeImage,
} from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { installPackages } from "../../scripts/setup/packages.ts";
import { SetupError } from "../../scripts/setup/shell.ts";
import { indices } from "../../ts/data/frame.ts";
import { atMost, best, figure, referenceData, wholeCommand } from "../measure.ts";

const [SUBJECTS, FWHM] = [50, 8];

/** CPU ms on one thread, from the end of reading to the result. */
const beyondReading = (analyse: (run: RunOptions) => Promise<unknown>) => async (): Promise<number> => {
  let began = process.cpuUsage();
  const onProgress: RunOptions["onProgress"] = ({ stage }) => {
    if (stage === "reading") began = process.cpuUsage();
  };
  await analyse({ threads: 1, onProgress });
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1000;
};

export async function* bench(): AsyncGenerator<string> {
  if (!installPackages(["python3-nipy"])) throw new SetupError("This benchmark needs nipy.");
  const mask: Image = await readImage(referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz"));
  const data = (await simulateField({ mask, fwhm: FWHM, count: SUBJECTS })).fields as Image;
  const { length } = mask.data;
  const volume = (n: number): Image => ({ ...mask, data: data.data.subarray(n * length, (n + 1) * length) });
  const tenfold = indices(10 * SUBJECTS).map((n) => volume(n % SUBJECTS));
  const { statistic } = await rft({ data, mask, oneSample: true });
  const map = { statistic, mask, df: SUBJECTS - 1, fwhm: FWHM };
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  const at = (name: string): string => join(folder, name);
  try {
    writeFileSync(at("t.raw"), Float32Array.from((statistic as Image).data));
    const peer = ["bench/peers/euler_characteristic.py", at("t.raw"), ...mask.shape.slice(0, 3).map(String)];
    const ms = await best(
      {
        table: beyondReading((run) => rft({ data, mask, oneSample: true, ...run })),
        tenfold: beyondReading((run) => rft({ data: tenfold, mask, oneSample: true, ...run })),
        map: beyondReading((run) => rft({ ...map, ...run })),
        curve: beyondReading((run) => eulerCharacteristicCurve({ ...map, ...run })),
        nipy: () => Number(execFileSync("/usr/bin/python3", peer, { encoding: "utf8" })),
      },
      3,
    );
    await Promise.all([writeImage(data, at("data.nii")), writeImage(mask, at("mask.nii"))]);
    const files = ["--data", at("data.nii"), "--mask", at("mask.nii"), "--out", at("result")];
    const whole = wholeCommand(["rft", ...files, "--one-sample", "--threads", "1"]);
    const plain = (what: string, value: number, unit: string): string[] => [what, `${figure(value)}${unit}`, ""];
    yield markdownTable(
      ["228,483 of 91 × 109 × 91 voxels", "Measured", "Target"],
      [
        atMost("The table of 50 subjects, with its maps", ms.table / 1000, " s", 1),
        plain("With ten times the subjects", ms.tenfold / 1000, " s"),
        atMost("The table of a t map", ms.map / 1000, " s", 1),
        plain("The whole command for 50 subjects, with its files and report", whole.seconds, " s"),
        plain("Its peak memory", whole.megabytes, " MB"),
        plain("A map's Euler characteristic at every height", ms.curve, " ms"),
        plain("nipy's `EC3d` at one height", ms.nipy, " ms"),
      ],
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
