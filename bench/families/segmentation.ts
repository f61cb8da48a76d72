/** A 1 mm head, from its file to the result's folder, beside ANTs N4 with Atropos; and an atlas from 20 heads. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Image, readImage, writeImage } from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { affineOf, transform } from "../../ts/data/affine.ts";
import {
  dice,
  MAPPED_TISSUES,
  modelPath,
  readHead,
  simulateScan,
  subjects,
  thinned,
} from "../../validate/segmentation/heads.ts";
import { atMost, figure, wholeCommand } from "../measure.ts";
import { installPeers, python, pythonVersionOf } from "../peers.ts";

const SHAPE = [256, 256, 181];
const THREADS = "2";

/** In the middle of a scanner's field of view. */
function padded({ shape, affine, data }: Image): Image {
  const [left, back] = [0, 1].map((axis) => Math.floor((SHAPE[axis] - shape[axis]) / 2));
  const [wide, origin] = [new Uint8Array(SHAPE[0] * SHAPE[1] * SHAPE[2]), transform(affine, [-left, -back, 0])];
  for (let row = 0; row < shape[1] * shape[2]; row++) {
    const start = left + SHAPE[0] * (back + (row % shape[1]) + SHAPE[1] * Math.floor(row / shape[1]));
    wide.set(data.subarray(row * shape[0], (row + 1) * shape[0]), start);
  }
  return { kind: "image", shape: SHAPE, affine: affineOf((i, j) => (j < 3 ? affine[i][j] : origin[i])), data: wide };
}

async function* oneHead(folder: string): AsyncGenerator<string> {
  const head = await readHead("04");
  const [model, truth] = [padded(head.model), padded(head.truth).data];
  const { scan } = simulateScan(model, { noise: 5, bias: 0.2 });
  const brain = new Uint8Array(model.data).map((label) => Number(label >= 1 && label <= 3));
  const [data, mask, small, peer] = ["t1.nii.gz", "mask.nii", "small.nii.gz", "ants"].map((name) => join(folder, name));
  await writeImage(scan, data);
  await writeImage(thinned(scan), small);
  await writeImage({ ...model, data: brain }, mask);

  const command = (file: string, out: string) =>
    wholeCommand(["segment", "--data", file, "--threads", THREADS, "--out", join(folder, out)]);
  const [ours, eighth] = [command(data, "whole"), command(small, "eighth")];
  const seconds = python("n4_atropos.py", data, mask, THREADS, peer);
  const theirs = { seconds, megabytes: Number(readFileSync(`${peer}.txt`, "utf8")) };
  const ourLabels = (await readImage(join(folder, "whole", "labels.nii.gz"))).data;
  const theirLabels = new Uint8Array((await readImage(`${peer}.nii`)).data).map((label) => [0, 3, 1, 2][label]);
  const row = (name: string, run: typeof ours, labels: ArrayLike<number>): string[] => [
    name,
    `${figure(run.seconds)} s`,
    `${figure(run.megabytes)} MB`,
    [1, 2, 3].map((tissue) => dice(labels, truth, tissue, brain).toFixed(3)).join(", "),
  ];
  yield markdownTable(
    ["A 256 × 256 × 181 head, two threads", "Time", "Peak memory", "Dice of GM, WM, CSF"],
    [
      row("`voxstat segment`, with no mask", ours, ourLabels),
      row(`N4 and Atropos of antspyx ${pythonVersionOf("antspyx")}, given the true brain mask`, theirs, theirLabels),
    ],
  );
  yield markdownTable(
    ["`voxstat segment`", "Measured", "Target"],
    [
      atMost("Time", ours.seconds, " s", 30),
      atMost("Peak memory", ours.megabytes, " MB", 600),
      ["Against the same head at 2 mm, an eighth of the voxels", `${figure(ours.seconds / eighth.seconds)} times`, ""],
    ],
  );
}

function atlases(folder: string): string {
  const row = (count: number, voxelSize: number): string[] => {
    const flags = ["--tissues", MAPPED_TISSUES.join(), "--voxel-size", `${voxelSize}`, "--threads", THREADS];
    const [data, out] = [subjects().slice(0, count).map(modelPath), join(folder, `atlas-${count}-${voxelSize}`)];
    const { seconds, megabytes } = wholeCommand(["build-atlas", "--data", ...data, ...flags, "--out", out]);
    return [`${count} heads of 1 mm, at ${voxelSize} mm`, `${figure(seconds)} s`, `${figure(megabytes)} MB`];
  };
  return markdownTable(
    ["`voxstat build-atlas`, with the local map", "Time", "Peak memory"],
    [row(2, 2), row(20, 2), row(20, 1)],
  );
}

export async function* bench(): AsyncGenerator<string> {
  installPeers(["antspyx"]);
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  try {
    yield* oneHead(folder);
    yield atlases(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
