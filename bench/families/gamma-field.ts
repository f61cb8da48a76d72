/** Gamma fields on five emotions, beside the plain corrected sampler. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { convertFoci, type GammaFieldOptions, gammaField, type Image, readImage } from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { type PlainModel, plainGammaField } from "../../test/support/plain-gamma-field.ts";
import { inverse, transform } from "../../ts/data/affine.ts";
import { indices } from "../../ts/data/frame.ts";
import { atLeast, atMost, best, figure, referenceData, wholeCommand } from "../measure.ts";
import { scatteredFoci } from "../meta/foci.ts";

const [foci, mask] = [
  referenceData("cbma-emotion", "foci.tsv"),
  referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz"),
];
const levels = ["sad", "happy", "anger", "fear", "disgust"];
const emotions = { foci, mask, group: "emotion", levels };

/** In ms of CPU time on one thread, from the difference of two runs after the same warm-up. */
const perSweep = (options: GammaFieldOptions, sweeps: number) => async (): Promise<number> => {
  const time = async (thin: number): Promise<number> => {
    const before = process.cpuUsage();
    await gammaField({ ...options, threads: 1, chains: 1, warmup: sweeps / 4, draws: 4, thin });
    return process.cpuUsage(before).user / 1000;
  };
  // The first run in WASM also compiles the module.
  if (options.backend === "wasm") await time(1);
  const short = await time(1);
  return ((await time(1 + sweeps / 4)) - short) / sweeps;
};

/** In units of voxels. */
async function plainModel({ data, shape: [nx, ny, nz], affine }: Image): Promise<PlainModel> {
  const [toVoxel, voxels] = [inverse(affine), indices(data.length).filter((at) => data[at])];
  const holds = ([x, y, z]: number[]): boolean => data[Math.round(x) + nx * (Math.round(y) + ny * Math.round(z))] > 0;
  const each = await Promise.all(levels.map((level) => convertFoci({ foci, group: "emotion", levels: [level] })));
  const points = each.flatMap((own, group) =>
    own.foci.rows.map(({ x, y, z }) => ({ at: transform(toVoxel, [x, y, z].map(Number)), group })),
  );
  function inside(at: number[], sd: number): number {
    const [xs, ys, zs] = [nx, ny, nz].map((length, axis) => {
      const [first, last] = [
        Math.max(0, Math.ceil(at[axis] - 4 * sd)),
        Math.min(length - 1, Math.floor(at[axis] + 4 * sd)),
      ];
      return {
        first,
        weights: Float64Array.from({ length: last - first + 1 }, (_, i) =>
          Math.exp(-((first + i - at[axis]) ** 2) / (2 * sd * sd)),
        ),
      };
    });
    let total = 0;
    for (let z = 0; z < zs.weights.length; z++)
      for (let y = 0; y < ys.weights.length; y++) {
        const start = xs.first + nx * (ys.first + y + ny * (zs.first + z));
        let row = 0;
        for (let x = 0; x < xs.weights.length; x++) row += xs.weights[x] * data[start + x];
        total += row * ys.weights[y] * zs.weights[z];
      }
    return total / (Math.sqrt(2 * Math.PI) * sd) ** 3;
  }
  return {
    points: points.filter(({ at }) => holds(at)),
    studies: each.map((own) => own.studies.rows.length),
    ...{ atoms: 1500, baseMass: 230, ratePrior: [0.001, 0.001], kernelSd: [1, 10], holds, inside },
    anywhere(uniform) {
      const voxel = voxels[Math.floor(uniform() * voxels.length)];
      return [voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / nx / ny)].map((own) => own + uniform() - 0.5);
    },
  };
}

function plainSweep(model: PlainModel): () => number {
  const sweep = plainGammaField(model, 0);
  return () => {
    const before = process.cpuUsage();
    for (let i = 0; i < 2; i++) sweep();
    return process.cpuUsage(before).user / 2000;
  };
}

export async function* bench(): AsyncGenerator<string> {
  const [brain, out] = [await readImage(mask), mkdtempSync(join(tmpdir(), "voxstat-bench-"))];
  const model = await plainModel(brain);
  const ms = await best(
    { ours: perSweep(emotions, 4000), plain: plainSweep(model), bare: plainSweep({ ...model, inside: () => 1 }) },
    2,
  );
  const tenfold = scatteredFoci(brain, 2190, 14_000, 1, 0.5).rows.map((row) => ({
    ...row,
    task: Number(row.study) % 5,
  }));
  const once = await best(
    {
      wasm: perSweep({ ...emotions, backend: "wasm" }, 2400),
      tenfold: perSweep({ foci: tenfold, mask, group: "task" }, 400),
    },
    1,
  );
  const flags = ["--foci", foci, "--group", "emotion", "--levels", levels.join()];
  const { seconds, megabytes } = wholeCommand(["gamma-field", ...flags, "--out", out]);
  const { result } = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  const [header, ...rows] = readFileSync(join(out, result.diagnostics.file), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));
  const ess = Math.min(...rows.map((row) => Number(row[header.indexOf("ess")])));
  const brief = ["--chains", "1", "--warmup", "200", "--thin", "1", "--out", out, "--force"];
  const withFile = wholeCommand(["gamma-field", ...flags, "--mask", mask, ...brief]);
  rmSync(out, { recursive: true });
  yield markdownTable(
    ["What", "Measured", "Target"],
    [
      ["A sweep, on one thread", `${figure(ms.ours)} ms`, "about 1 ms"],
      ["The plain sampler's", `${figure(ms.plain)} ms`, ""],
      atLeast("Times faster", ms.plain / ms.ours, "", 20),
      ["The same, if its sums over the mask were free", figure(ms.bare / ms.ours), ""],
      ["A sweep in WASM", `${figure(once.wasm)} ms`, ""],
      ["A sweep with ten times the foci, simulated", `${figure(once.tenfold)} ms`, ""],
      ["The whole command, with its defaults", `${figure(seconds)} s`, ""],
      ["Its effective draws", `${figure(ess)}, or ${figure(ess / seconds)} a second`, ""],
      atMost("Its peak memory", megabytes, " MB", 300),
      atMost("That of a short run, with a mask file of 91 × 109 × 91 voxels", withFile.megabytes, " MB", 300),
    ],
  );
}
