/** The Kolmogorov-Smirnov map and the hidden Markov model, beside SciPy and a plain sampler. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hmmActivation, ksTest, valuesOf, writeImage } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { simulateTrial } from "../../examples/series.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { indices } from "../../ts/data/frame.ts";
import { atMost, best, figure, wholeCommand } from "../measure.ts";
import { installPeers, python } from "../peers.ts";

const [SHAPE, VOXELS, SCANS] = [[100, 50, 40], 200_000, 240];
/** The paper's iterations for 500 independent draws. */
const PAPER_SWEEPS = 10_000;

async function distributions(): Promise<string[][]> {
  const [{ normal }, values] = [seeded(1), new Float32Array(VOXELS * SCANS)];
  for (let at = 0; at < values.length; at++) values[at] = (at < VOXELS ? 0 : 0.4 * values[at - VOXELS]) + normal();
  const [data, mask] = [
    { shape: [...SHAPE, SCANS], data: values },
    { shape: SHAPE, data: new Uint8Array(VOXELS).fill(1) },
  ];
  const timed = (more: object) => async (): Promise<number> =>
    (await ksTest({ data, mask, period: 80, tr: 2, threads: 2, ...more })).about.run.seconds;
  const longer = {
    data: { shape: [100, 50, 4, 10 * SCANS], data: values },
    mask: { shape: [100, 50, 4], data: mask.data.subarray(0, VOXELS / 10) },
  };
  const times = await best({ whole: timed({}), single: timed({ threads: 1 }), longer: timed(longer) }, 2);
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  const [dataFile, maskFile, out] = ["data.nii", "mask.nii", "out"].map((name) => join(folder, name));
  await writeImage(data, dataFile);
  await writeImage(mask, maskFile);
  const command = wholeCommand([
    "ks-test",
    "--data",
    dataFile,
    "--mask",
    maskFile,
    "--period",
    "80",
    "--tr",
    "2",
    "--out",
    out,
  ]);
  rmSync(folder, { recursive: true });
  const peer = (python("single_series.py", "ks") * VOXELS) / 1e6;
  return [
    atMost("`ksTest`, 200,000 voxels by 240 scans, two threads", times.whole, " s", 1),
    [
      `On one thread (${figure(times.single)} s), as a speed-up on SciPy (${figure(peer)} s, from 5,000 voxels)`,
      `${figure(peer / times.single)} times`,
      "",
    ],
    ["Ten times the scans, per voxel", `${figure((10 * times.longer) / times.whole)} times as long`, ""],
    [
      "The command, with its files and report; the image has 192 MB",
      `${figure(command.seconds)} s, ${figure(command.megabytes)} MB`,
      "",
    ],
  ];
}

async function activation(): Promise<string[][]> {
  const random = seeded(2);
  async function per500(data: number[]): Promise<number> {
    const { trials, about } = await hmmActivation({ data, threads: 1 });
    return (500 * about.run.seconds) / valuesOf(trials[0].ess)[0];
  }
  const times: number[] = [];
  for (const data of indices(21).map(() => simulateTrial(random))) times.push(await per500(data));
  times.sort((a, b) => a - b);
  const longer = await per500(indices(10).flatMap(() => simulateTrial(random)));
  const peer = (PAPER_SWEEPS * python("single_series.py", "hmm")) / 1000;
  return [
    atMost("`hmmActivation`, 500 effective draws of 100 scans: the median of 21 trials", times[10], " s", 0.2),
    ["The slowest of them", `${figure(times[20])} s`, ""],
    ["The plain sampler, at the paper's 10,000 sweeps for as many", `${figure(peer)} s`, ""],
    ["Ten times the scans", `${figure(longer)} s`, ""],
  ];
}

export async function* bench(): AsyncGenerator<string> {
  installPeers(["numpy", "scipy"]);
  yield markdownTable(["", "Measured", "Target"], [...(await distributions()), ...(await activation())]);
}
