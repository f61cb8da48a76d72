/** The adaptive projection test and its scan, beside PLINK 2's scan of each trait alone. */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type AdaptiveProjectionOptions, adaptiveProjection } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { indices } from "../../ts/data/frame.ts";
import { COVARIANCES, twoSamples } from "../../validate/traits/settings.ts";
import { simulatedBed, writeNoise } from "../genetics/genotypes.ts";
import { atMost, best, figure, wholeCommand } from "../measure.ts";
import { installPeers } from "../peers.ts";

const [SAMPLES, VARIANTS, TRAITS, COVARIATES] = [700, 500_000, 93, 8];

async function oneTest(): Promise<string[][]> {
  const random = seeded(1);
  const study = twoSamples("autoregressive", random);
  const wide = study.data.map(() => indices(10).flatMap(() => [...COVARIANCES.autoregressive(random)]));
  const timed = (more: Partial<AdaptiveProjectionOptions>) => async (): Promise<number> =>
    1000 * (await adaptiveProjection({ ...study, threads: 1, ...more })).about.run.seconds;
  const ms = await best({ usual: timed({}), wide: timed({ data: wide }) });
  return [
    atMost("One test of 200 subjects and 400 traits, with 1,000 shuffles, on one thread", ms.usual, " ms", 50),
    ["At ten times the traits", `${figure(ms.wide)} ms`, ""],
  ];
}

/** Correlated traits, so that every block is full. */
function writeTraits(path: string): void {
  const random = seeded(1);
  const rows = indices(SAMPLES).map((i) => {
    const values = Array.from(COVARIANCES.autoregressive(random).subarray(0, TRAITS), (own) => own.toFixed(4));
    return [`s${i + 1}`, `s${i + 1}`, ...values];
  });
  const header = ["FID", "IID", ...indices(TRAITS).map((j) => `y${j + 1}`)];
  writeFileSync(path, [header, ...rows].map((row) => `${row.join("\t")}\n`).join(""));
}

export async function* bench(): AsyncGenerator<string> {
  installPeers([], ["plink2"]);
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  const [data, covariates, out] = ["traits.tsv", "covariates.tsv", "out"].map((name) => join(folder, name));
  writeTraits(data);
  const formula = `~ ${writeNoise(covariates, SAMPLES, "x", COVARIATES, 2).join(" + ")}`;
  function ours(variants: number): { seconds: number; megabytes: number } {
    rmSync(out, { recursive: true, force: true });
    const inputs = ["--genotypes", simulatedBed(SAMPLES, variants), "--data", data, "--covariates", covariates];
    return wholeCommand(["adaptive-projection", ...inputs, "--formula", formula, "--threads", "2", "--out", out]);
  }
  function theirs(variants: number): number {
    rmSync(out, { recursive: true, force: true });
    mkdirSync(out);
    const inputs = ["--bfile", simulatedBed(SAMPLES, variants).replace(/\.bed$/, ""), "--pheno", data];
    const flags = ["--covar", covariates, "--glm", "omit-ref", "hide-covar", "--threads", "2", "--silent"];
    const began = performance.now();
    execFileSync("plink2", [...inputs, ...flags, "--out", join(out, "plink")]);
    return (performance.now() - began) / 1000;
  }
  const [whole, tenth, peer] = [ours(VARIANTS), ours(VARIANTS / 10), theirs(VARIANTS / 10)];
  rmSync(folder, { recursive: true });
  yield markdownTable(
    ["Adaptive projection", "Measured", "Target"],
    [
      ...(await oneTest()),
      atMost("The scan of 700 subjects, 500,000 variants and 93 traits", whole.seconds, " s", 300),
      atMost("Its peak memory", whole.megabytes, " MB", 1000),
      ["A tenth of the variants", `${figure(tenth.seconds)} s and ${figure(tenth.megabytes)} MB`, ""],
      ["That tenth by PLINK 2, each trait alone", `${figure(peer)} s`, ""],
    ],
  );
}
