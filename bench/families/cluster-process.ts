/** The benchmarks of the cluster process, on the emotion data. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  type ClusterProcessOptions,
  type ClusterProcessResult,
  clusterProcess,
  type Image,
  readImage,
  readTable,
} from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { hostTarget } from "../../scripts/setup/build.ts";
import { indices } from "../../ts/data/frame.ts";
import { atLeast, atMost, figure, referenceData, wholeCommand } from "../measure.ts";

type Focus = Record<"study" | "x" | "y" | "z", number>;

/** ms a sweep of the fast sampler and of the plain one, which lives among the crate's tests. */
function sweeps({ shape, affine, data }: Image, foci: Focus[], folder: string): number[] {
  const [voxels, file] = [indices(data.length).filter((own) => data[own]), join(folder, "input")];
  const rows = foci.flatMap(({ study, x, y, z }) => [study, x, y, z]);
  writeFileSync(file, Float64Array.from([shape.slice(0, 3), affine.flat(), voxels.length, voxels, rows].flat()));
  const test = ["-p", "voxstat-cluster-process", "milliseconds_of_a_sweep", "--", "--ignored", "--nocapture"];
  const output = execFileSync("cargo", ["test", "--quiet", "--release", "--target", hostTarget(), ...test], {
    env: { ...process.env, VOXSTAT_BENCH_INPUT: file },
    encoding: "utf8",
  });
  return (/milliseconds (\S+) (\S+)/.exec(output) ?? []).slice(1).map(Number);
}

/** ms a sweep through the SDK. Two warm-ups of different length cancel the rest. */
async function perSweep(options: ClusterProcessOptions, more: number): Promise<number> {
  const seconds = async (warmup: number): Promise<number> =>
    (await clusterProcess({ ...options, chains: 1, threads: 1, draws: 4, thin: 1, warmup })).about.run.seconds;
  return (1000 * ((await seconds(50 + more)) - (await seconds(50)))) / more;
}

export async function* bench(): AsyncGenerator<string> {
  const [file, folder] = [referenceData("cbma-emotion", "foci.tsv"), mkdtempSync(join(tmpdir(), "voxstat-bench-"))];
  const mask = await readImage(referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz"));
  const foci = (await readTable(file)).rows.map(
    ({ contrast, x, y, z }): Focus => ({ study: Number(contrast), x: Number(x), y: Number(y), z: Number(z) }),
  );
  const [fast, plain] = sweeps(mask, foci, folder);

  const out = join(folder, "result");
  const { seconds, megabytes } = wholeCommand(["cluster-process", "--foci", file, "--threads", "2", "--out", out]);
  const [names, ...cells] = readFileSync(join(out, "diagnostics.tsv"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));
  const column = (name: keyof ClusterProcessResult["diagnostics"]["rows"][0]): number[] =>
    cells.map((row) => Number.parseFloat(row[names.indexOf(name)])).filter(Number.isFinite);
  const least = Math.min(...column("ess"));
  rmSync(folder, { recursive: true });

  const tenfold = indices(10).flatMap((copy) => foci.map((own) => ({ ...own, study: own.study + 1000 * copy })));
  yield markdownTable(
    ["437 studies, about 41 centres", "Measured", "Target"],
    [
      atMost("A sweep", fast, " ms", 2),
      ["A sweep of the plain sampler", `${figure(plain)} ms`, ""],
      atLeast("Its time over ours", plain / fast, "×", 20),
      ["The command with its defaults, on two threads", `${figure(seconds)} s`, ""],
      atMost("Its peak memory", megabytes, " MB", 200),
      ["Its largest R-hat", Math.max(...column("rHat")).toFixed(3), ""],
      ["Its least effective size", `${figure(least)}, or ${figure(least / seconds)} a second`, ""],
      [
        "That of the number of centres",
        `${figure(column("ess")[0])}, or ${figure(column("ess")[0] / seconds)} a second`,
        "",
      ],
      ["A sweep with ten times the studies", `${figure(await perSweep({ foci: tenfold, mask }, 400))} ms`, ""],
      ["A sweep in WASM", `${figure(await perSweep({ foci, mask, backend: "wasm" }, 1500))} ms`, ""],
    ],
  );
}
