/** The linear genome scan, beside PLINK 2. */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { simulatedBed, writeNoise } from "../genetics/genotypes.ts";
import { atLeast, atMost, best, figure, wholeCommand } from "../measure.ts";
import { installPeers } from "../peers.ts";

const [SAMPLES, VARIANTS, COVARIATES] = [8000, 460_000, 8];

export async function* bench(): AsyncGenerator<string> {
  installPeers([], ["plink2"]);
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  const [data, covariates, out] = ["traits.tsv", "covariates.tsv", "out"].map((name) => join(folder, name));
  const names = writeNoise(data, SAMPLES, "y", 50, 1);
  const formula = `~ ${writeNoise(covariates, SAMPLES, "x", COVARIATES, 2).join(" + ")}`;
  const bed = simulatedBed(SAMPLES, VARIANTS);
  function ours(traits: number, genotypes = bed): { seconds: number; megabytes: number } {
    rmSync(out, { recursive: true, force: true });
    const tables = ["--data", data, "--columns", names.slice(0, traits).join(), "--covariates", covariates];
    return wholeCommand([
      "gwas",
      "--genotypes",
      genotypes,
      ...tables,
      "--formula",
      formula,
      "--threads",
      "2",
      "--out",
      out,
    ]);
  }
  function theirs(traits: number): number {
    rmSync(out, { recursive: true, force: true });
    mkdirSync(out);
    const tables = ["--pheno", data, "--pheno-name", names.slice(0, traits).join(), "--covar", covariates];
    const flags = ["--glm", "omit-ref", "hide-covar", "--threads", "2", "--silent", "--out", join(out, "plink")];
    const began = performance.now();
    execFileSync("plink2", ["--bfile", bed.replace(/\.bed$/, ""), ...tables, ...flags]);
    return (performance.now() - began) / 1000;
  }
  const one = await best({ ours: () => ours(1).seconds, theirs: () => theirs(1) }, 2);
  const [fifty, peer] = [ours(50), theirs(50)];
  const tenfold = ours(1, simulatedBed(SAMPLES, 10 * VARIANTS));
  rmSync(folder, { recursive: true });
  const version = execFileSync("plink2", ["--version"], { encoding: "utf8" }).split(" ").slice(0, 3).join(" ");
  yield markdownTable(
    [`Beside ${version}`, "Measured", "Target"],
    [
      atLeast(
        `One trait (${figure(one.ours)} s), as a speed-up on PLINK (${figure(one.theirs)} s)`,
        one.theirs / one.ours,
        " times",
        1,
      ),
      atLeast(
        `50 traits (${figure(fifty.seconds)} s), as a speed-up on PLINK (${figure(peer)} s)`,
        peer / fifty.seconds,
        " times",
        3,
      ),
      atMost("Peak memory with 50 traits", fifty.megabytes, " MB", 1000),
      [
        "One trait at ten times the variants, a file of 9.2 GB",
        `${figure(tenfold.seconds / one.ours)} times as long`,
        "",
      ],
      atMost("Its peak memory", tenfold.megabytes, " MB", 1000),
    ],
  );
}
