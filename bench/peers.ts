/** Installs and times the programs that voxstat is compared with. */
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Image, writeImage } from "voxstat";
import { installPackages } from "../scripts/setup/packages.ts";
import { ask, CACHE, run, SetupError, say } from "../scripts/setup/shell.ts";

const ENVIRONMENT = join(CACHE, "peers");
const PYTHON = join(ENVIRONMENT, "bin", "python");

export function installPeers(fromPyPi: string[], fromDebian: string[] = []): void {
  const packages = ["python3-venv", ...fromDebian];
  if (!installPackages(packages)) throw new SetupError(`This benchmark needs ${packages.join(" and ")}.`);
  if (fromPyPi.every(pythonVersionOf)) return;
  say(`Installing ${fromPyPi.join(" and ")}`);
  run("python3", ["-m", "venv", ENVIRONMENT]);
  run(PYTHON, ["-m", "pip", "install", "--quiet", ...fromPyPi]);
}

export function pythonVersionOf(peer: string): string {
  return ask(PYTHON, ["-c", `from importlib.metadata import version; print(version("${peer}"))`]) ?? "";
}

/** The number that a script in bench/peers prints, run on one thread with the best BLAS kernels for this processor. */
export function python(script: string, ...args: string[]): number {
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...env } = process.env;
  const single = { ...env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };
  return Number(execFileSync(PYTHON, [join("bench/peers", script), ...args], { env: single, encoding: "utf8" }));
}

/** A study as `mrclusterstats` takes it, with a contrast on the design's first column. */
export async function mrtrixFiles({ data, mask }: { data: Image; mask: Image }, rows: number[][], folder: string) {
  const { length } = mask.data;
  const names = rows.map((_, i) => `${i}.nii`);
  for (const [i, name] of names.entries())
    await writeImage({ ...mask, data: data.data.subarray(i * length, (i + 1) * length) }, join(folder, name));
  const [list, design, contrast, maskFile, out] = ["list.txt", "design.txt", "contrast.txt", "mask.nii", "mrtrix-"].map(
    (name) => join(folder, name),
  );
  await writeImage(mask, maskFile);
  writeFileSync(list, names.join("\n"));
  writeFileSync(design, rows.map((row) => `${row.join(" ")}\n`).join(""));
  writeFileSync(contrast, `${rows[0].map((_, column) => Number(column === 0)).join(" ")}\n`);
  return { list, design, contrast, mask: maskFile, out };
}

/** ms per shuffle of `mrclusterstats` on one thread. Two runs of different length cancel its set-up. */
export function mrclusterstats(files: Awaited<ReturnType<typeof mrtrixFiles>>, flags: string[]): number {
  const [few, many] = [2, 22].map((shuffles) => {
    const began = performance.now();
    const args = [
      files.list,
      files.design,
      files.contrast,
      files.mask,
      files.out,
      "-nshuffles",
      `${shuffles}`,
      ...flags,
    ];
    const { status, stderr } = spawnSync("mrclusterstats", [...args, "-nthreads", "0", "-force", "-quiet"], {
      encoding: "utf8",
    });
    if (status !== 0) throw new SetupError(`mrclusterstats failed: ${stderr}`);
    return performance.now() - began;
  });
  return (many - few) / 20;
}
