/** Varying coefficients beside mgcv, and parallel analysis beside psych. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { functionalPca, varyingCoefficients } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { installPackages } from "../../scripts/setup/packages.ts";
import { SetupError } from "../../scripts/setup/shell.ts";
import { curveStudies } from "../../validate/curves/settings.ts";
import { best, figure, wholeCommand } from "../measure.ts";

type Study = ReturnType<ReturnType<typeof curveStudies>>;

const timed = (run: () => Promise<{ about: { run: { seconds: number } } }>) => async (): Promise<number> =>
  1000 * (await run()).about.run.seconds;

function written({ data, covariates, grid }: Study, path: string): string {
  const rows = data.map((curve, i) => [covariates[i].x, ...curve].map((own) => own.toFixed(5)));
  writeFileSync(path, [["x", ...grid.map((_, m) => `fa_${m + 1}`)], ...rows].join("\n"));
  return path;
}

async function measured(folder: string): Promise<string[][]> {
  const [small, large] = [200, 2000].map((subjects) => curveStudies({ subjects }, seeded(1))());
  const gapped = curveStudies({ incomplete: 0.3 }, seeded(1))();
  const [smallFile, largeFile] = [small, large].map((study, i) => written(study, join(folder, `${i}.csv`)));
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };
  const peer = (name: string) => (): number =>
    Number(execFileSync("Rscript", ["bench/peers/curves.R", name, smallFile], { encoding: "utf8", env }));
  const fit = (study: Study) => timed(() => varyingCoefficients({ ...study, test: "x", threads: 1 }));
  const pca = ({ data }: Study, more = {}) => timed(() => functionalPca({ data, threads: 1, ...more }));
  const shuffled = { select: "parallel", bandwidth: 0, standardize: true, shuffles: 100, allShuffles: true };
  const ms = {
    ...(await best({ fit: fit(small), gapped: fit(gapped), large: fit(large), mgcv: peer("mgcv") }, 3)),
    ...(await best({ pca: pca(small), largePca: pca(large), parallel: pca(small, shuffled) }, 3)),
    ...(await best({ psych: peer("psych") }, 1)),
  };
  const args = [
    "varying-coefficients",
    "--data",
    largeFile,
    "--test",
    "x",
    "--threads",
    "1",
    "--out",
    join(folder, "out"),
  ];
  const time = (own: number): string => `${figure(own)} ms`;
  const beside = (own: number, other: number, name: string): string =>
    `${time(own)}; ${name} ${time(other)}, ${figure(other / own)} times as long`;
  return [
    ["`varyingCoefficients`: bandwidths, tests and bands, 1,000 draws", beside(ms.fit, ms.mgcv, "mgcv's fit alone")],
    ["With gaps in 30% of the curves", time(ms.gapped)],
    [
      "With ten times the subjects",
      `${time(ms.large)}; the command peaks at ${figure(wholeCommand(args).megabytes)} MB`,
    ],
    ["`functionalPca`, with its bandwidth", time(ms.pca)],
    ["With ten times the subjects", time(ms.largePca)],
    ["Parallel analysis, 100 shuffles", beside(ms.parallel, ms.psych, "psych")],
  ];
}

export async function* bench(): AsyncGenerator<string> {
  if (!installPackages(["r-cran-mgcv", "r-cran-psych"]))
    throw new SetupError("This benchmark needs R's mgcv and psych.");
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  try {
    yield markdownTable(["200 subjects, 100 nodes, one thread", "Measured"], await measured(folder));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
