/** The benchmarks of head models, on a head simulated at 1 mm in a scanner's usual field of view. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Image, readResult, type SegmentHeadResult, writeImage } from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { readHead, simulateScan } from "../../validate/segmentation/heads.ts";
import { atMost, figure, wholeCommand } from "../measure.ts";

/** The same head, centred on another grid, by nearest neighbours. */
function regridded(model: Image, shape: number[], size: number): Image {
  const [nx, ny] = model.shape;
  const starts = shape.map((length, axis) => Math.round((model.shape[axis] - length * size) / 2));
  const [xs, ys, zs] = shape.map((length, axis) =>
    Array.from({ length }, (_, i) => Math.round(starts[axis] + i * size)),
  );
  const data = new Uint8Array(shape[0] * shape[1] * shape[2]);
  let voxel = 0;
  for (const z of zs)
    for (const y of ys)
      for (const x of xs)
        data[voxel++] = x >= 0 && x < nx && y >= 0 && y < ny ? (model.data[x + nx * (y + ny * z)] ?? 0) : 0;
  const affine = model.affine.map((row, i) =>
    i < 3 ? [...row.slice(0, 3).map((own) => own * size), row[3] + starts[i]] : row,
  );
  return { kind: "image", shape, affine, data };
}

export async function* bench(): AsyncGenerator<string> {
  const [folder, { model }] = [mkdtempSync(join(tmpdir(), "voxstat-bench-")), await readHead("05")];
  const [whole, tenth, out] = ["whole.nii", "tenth.nii", "result"].map((name) => join(folder, name));
  await writeImage(simulateScan(regridded(model, [256, 256, 181], 1), { bias: 0.2 }).scan, whole);
  await writeImage(simulateScan(regridded(model, [119, 119, 84], 2.15), { bias: 0.2 }).scan, tenth);
  const run = (data: string, ...flags: string[]): { seconds: number; megabytes: number } =>
    wholeCommand(["segment-head", "--data", data, "--threads", "2", "--out", out, "--force", ...flags]);
  const shown = (what: string, own: ReturnType<typeof run>): string[] => [
    what,
    `${figure(own.seconds)} s, ${figure(own.megabytes)} MB`,
    "",
  ];
  const full = run(whole);
  const { forbiddenPairs, field } = (await readResult(out)) as SegmentHeadResult;
  const rows = [
    atMost(`The command, with ${field.trace.rows.length} sweeps`, full.seconds, " s", 60),
    atMost("Its peak memory", full.megabytes, " MB", 1000),
    atMost("Its forbidden pairs of neighbours", forbiddenPairs, "", 0),
    shown("Without the Markov field", run(whole, "--mode", "none")),
    shown("With a tenth of the voxels", run(tenth)),
  ];
  rmSync(folder, { recursive: true });
  yield markdownTable(["256 × 256 × 181 voxels, two threads", "Measured", "Target"], rows);
}
