/** The bootstrap correction of a whole brain, beside a NumPy loop. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type PeakEffectSizeOptions, peakEffectSize, writeImage } from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { atLeast, atMost, best, figure, wholeCommand } from "../measure.ts";
import { installPeers, python } from "../peers.ts";
import { designFor, simulatedVolumes } from "../permutation/study.ts";

const [SUBJECTS, DRAWS, THRESHOLD] = [80, 1000, 5.1];

export async function* bench(): AsyncGenerator<string> {
  installPeers(["nibabel", "scipy"]);
  const { data: noise, mask } = await simulatedVolumes();
  const { length } = mask.data;
  const signal = Float32Array.from(mask.data, (_, i) => 0.45 * Math.max(0, Math.sin((25 * i) / length)));
  const values = (noise.data as Float32Array).subarray(0, SUBJECTS * length).map((own, i) => own + signal[i % length]);
  const data = { ...noise, shape: [...mask.shape.slice(0, 3), SUBJECTS], data: values };
  const options = { data, mask, oneSample: true, threshold: THRESHOLD, top: 200, draws: DRAWS, threads: 2 };
  const seconds = (more: Partial<PeakEffectSizeOptions>) => async (): Promise<number> =>
    (await peakEffectSize({ ...options, ...more })).about.run.seconds;
  async function perResample(): Promise<number> {
    const times: number[] = [];
    await seconds({ threads: 1, onProgress: ({ stage }) => stage === "computing" && times.push(performance.now()) })();
    return (times[times.length - 1] - times[0]) / DRAWS;
  }
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  const [dataFile, maskFile, out] = ["data.nii", "mask.nii", "result"].map((name) => join(folder, name));
  await writeImage(data, dataFile);
  await writeImage(mask, maskFile);
  const peaks = (await peakEffectSize({ ...options, draws: 1 })).peaks.rows.length;
  const peer = (what: string): number => python("peak_bootstrap.py", what, dataFile, maskFile, String(peaks));
  const linear = seconds({ oneSample: false, design: designFor(SUBJECTS), contrasts: [1, 0, 0, 0, 0], threshold: 3 });
  const times = await best({ whole: seconds({}), ours: perResample, peer: () => peer("time"), linear }, 3);
  const tenfold = await seconds({ draws: 10 * DRAWS })();
  const flags = ["--data", dataFile, "--mask", maskFile, "--one-sample", "--threshold", `${THRESHOLD}`, "--top", "200"];
  const [{ megabytes }, theirs] = [wholeCommand(["peak-effect-size", ...flags, "--out", out]), peer("memory")];
  rmSync(folder, { recursive: true });
  yield markdownTable(
    [`${peaks} peaks`, "Measured", "Target"],
    [
      atMost("The whole call with 1,000 resamples, on two threads", times.whole, " s", 5),
      atLeast(
        `A resample on one thread (${figure(times.ours)} ms), as a speed-up on the loop (${figure(times.peer)} ms)`,
        times.peer / times.ours,
        " times",
        30,
      ),
      ["The whole call for R² with five regressors", `${figure(times.linear)} s`, ""],
      ["Ten times the resamples", `${figure(tenfold / times.whole)} times as long`, ""],
      [`The command's peak memory; the loop's is ${figure(theirs)} MB`, `${figure(megabytes)} MB`, ""],
    ],
  );
}
