/** The common factors of tracts beside NumPy, and their genome scan in twins. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type TractFactorsOptions, tractFactors } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { indices } from "../../ts/data/frame.ts";
import { plantedTracts, type TractStudy } from "../../validate/curves/many-tracts.ts";
import { simulatedBed } from "../genetics/genotypes.ts";
import { atMost, best, figure, wholeCommand } from "../measure.ts";
import { installPeers, python } from "../peers.ts";

const [SUBJECTS, TWINS, TRACTS, NODES, VARIANTS] = [471, 330, 44, 100, 8_500_000];

const studyOf = (subjects: number): TractStudy =>
  plantedTracts({ subjects, tracts: TRACTS, nodes: NODES, factors: 4 }, seeded(1))();

function write({ data, covariates }: TractStudy, profiles: string, families: string): void {
  const names = indices(TRACTS).flatMap((k) => indices(NODES).map((m) => `t${k + 1}x_${m + 1}`));
  const curvesOf = (i: number): string[] =>
    data.flatMap(({ values }) => Array.from(values.subarray(i * NODES, (i + 1) * NODES), (own) => own.toFixed(4)));
  const rows = covariates.map(({ age, sex }, i) => [`s${i + 1}`, sex, age, ...curvesOf(i)]);
  writeFileSync(profiles, [["IID", "sex", "age", ...names], ...rows].join("\n"));
  const twins = covariates.map((_, i) => [`s${i + 1}`, i < TWINS ? i >> 1 : i, i % 4 < 2 ? "MZ" : "DZ"]);
  writeFileSync(families, [["IID", "family", "zygosity"], ...twins].join("\n"));
}

function timed(study: TractStudy, more: Partial<TractFactorsOptions> = {}): () => Promise<number> {
  const options = { ...study, formula: "~ age + sex", test: "age", singleTracts: false, threads: 1, ...more };
  return async () => (await tractFactors(options)).about.run.seconds;
}

export async function* bench(): AsyncGenerator<string> {
  installPeers(["numpy"]);
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  const [profiles, families, out] = ["profiles.csv", "families.csv", "out"].map((name) => join(folder, name));
  const study = studyOf(SUBJECTS);
  write(study, profiles, families);
  const seconds = {
    ...(await best({ usual: timed(study), all: timed(study, { allShuffles: true }) }, 2)),
    ...(await best({ single: timed(study, { singleTracts: true }), tenfold: timed(studyOf(10 * SUBJECTS)) }, 1)),
    peer: python("tract_factors.py", profiles, String(TRACTS * NODES), String(TRACTS)),
  };
  const tables = ["--data", profiles, "--covariates", families, "--formula", "~ age + sex", "--family", "family"];
  const genome = ["--genotypes", simulatedBed(SUBJECTS, VARIANTS), "--scan-factors", "1"];
  const scan = wholeCommand(["tract-factors", ...tables, ...genome, "--threads", "2", "--out", out]);
  rmSync(folder, { recursive: true });
  yield markdownTable(
    ["Case", "Measured", "Target"],
    [
      atMost("From the profiles to p, with the default early stop", seconds.usual, " s", 3),
      atMost("With all 1,000 shuffles", seconds.all, " s", 3),
      [
        `That, as a speed-up on the same steps in NumPy (${figure(seconds.peer)} s)`,
        `${figure(seconds.peer / seconds.all)} times`,
        "",
      ],
      ["The default, with the single tracts' 5,000 draws", `${figure(seconds.single)} s`, ""],
      ["The first case at ten times the subjects", `${figure(seconds.tenfold / seconds.usual)} times as long`, ""],
      atMost("The twin scan of one factor at 8.5 million variants", scan.seconds, " s", 120),
      atMost("Its peak memory", scan.megabytes, " MB", 1000),
    ],
  );
}
