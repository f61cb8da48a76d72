/** The global test of curves: one covariate, and a genome at the thesis's size beside PLINK 2. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type CurveGlobalTestOptions, curveGlobalTest } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { indices } from "../../ts/data/frame.ts";
import { simulatedBed, writeNoise } from "../genetics/genotypes.ts";
import { atMost, best, figure, wholeCommand } from "../measure.ts";
import { installPeers } from "../peers.ts";

const [SAMPLES, VARIANTS, COVARIATES, NODES, PEER_NODES] = [8000, 460_000, 8, 100, 10];
const NAMES = indices(NODES).map((m) => `fa_${m + 1}`);

/** Random walks with noise. */
function curves(subjects: number): number[][] {
  const { normal } = seeded(1);
  return indices(subjects).map(() => {
    let level = normal();
    return NAMES.map(() => {
      level += 0.1 * normal();
      return level + 0.2 * normal();
    });
  });
}

function oneTest(subjects: number, more: Partial<CurveGlobalTestOptions> = {}): () => Promise<number> {
  const [data, design] = [curves(subjects), indices(subjects).map((i) => [1, i % 2, Math.sin(i)])];
  return async () => {
    const began = performance.now();
    await curveGlobalTest({ data, design, contrasts: [0, 1, 0], threads: 1, ...more });
    return performance.now() - began;
  };
}

export async function* bench(): AsyncGenerator<string> {
  installPeers([], ["plink2"]);
  const { one, tenfold } = await best({ one: oneTest(200), tenfold: oneTest(2000) });
  const refit = await oneTest(200, { method: "refit" })();

  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  const [data, covariates] = ["curves.tsv", "covariates.tsv"].map((name) => join(folder, name));
  const rows = curves(SAMPLES).map((curve, i) => [`s${i + 1}`, `s${i + 1}`, ...curve.map((own) => own.toFixed(4))]);
  writeFileSync(data, [["FID", "IID", ...NAMES], ...rows].map((row) => `${row.join("\t")}\n`).join(""));
  const formula = `~ ${writeNoise(covariates, SAMPLES, "x", COVARIATES, 2).join(" + ")}`;
  const bed = simulatedBed(SAMPLES, VARIANTS);
  const study = [
    "curve-global-test",
    "--genotypes",
    bed,
    "--data",
    data,
    "--covariates",
    covariates,
    "--formula",
    formula,
  ];
  const scan = (out: string, ...more: string[]) =>
    wholeCommand([...study, ...more, "--threads", "2", "--out", join(folder, out)]);
  const [whole, tenth] = [scan("whole"), scan("tenth", "--variant-range", `0,${VARIANTS / 10 - 1}`)];
  const tables = ["--pheno", data, "--pheno-name", NAMES.slice(0, PEER_NODES).join(), "--covar", covariates];
  const flags = ["--glm", "omit-ref", "hide-covar", "--threads", "2", "--silent", "--out", join(folder, "plink")];
  const began = performance.now();
  execFileSync("plink2", ["--bfile", bed.replace(/\.bed$/, ""), ...tables, ...flags]);
  const peer = (performance.now() - began) / 1000;
  rmSync(folder, { recursive: true });

  yield markdownTable(
    ["Case", "Measured", "Target"],
    [
      atMost("One test of 200 subjects", one, " ms", 50),
      ["The same with `refit`, which decomposes every draw", `${figure(refit)} ms`, ""],
      ["Ten times the subjects", `${figure(tenfold / one)} times as long`, ""],
      atMost("A scan of 8,000 subjects and 460,000 variants", whole.seconds, " s", 120),
      atMost("Its peak memory", whole.megabytes, " MB", 1000),
      ["Beside a tenth of the variants", `${figure(whole.seconds / tenth.seconds)} times as long`, ""],
      [`\`plink2 --glm\` on ${PEER_NODES} of the ${NODES} nodes`, `${figure(peer)} s`, ""],
    ],
  );
}
