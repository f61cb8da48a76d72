/** Scans of real curves that were paired at random with the people of HapMap 3. */
import { readFileSync } from "node:fs";
import { type CurveGlobalTestOptions, curveGlobalTest, type Table } from "voxstat";
import { referenceData } from "../../bench/measure.ts";
import { seeded } from "../../examples/random.ts";
import { indices } from "../../ts/data/frame.ts";
import type { Check } from "../check.ts";

const [PAIRINGS, NODES, PLANTED] = [5, 93, 7000];
type Row = Table["rows"][0];

const lines = (...path: string[]): string[] =>
  readFileSync(referenceData(...path), "utf8")
    .trim()
    .split(/\r?\n/);

/** The corpus callosum at the first visit. `added` is the effect on a sample of the `.fam` at a node. */
function paired(seed: number, added: (sample: number, node: number) => number = () => 0): Table {
  const [header, ...scans] = lines("tract-profiles-ms", "fa.csv").map((line) => line.split(","));
  const [{ uniform }, first] = [seeded(seed), header.indexOf("cca_1")];
  const people = lines("plink-hapmap3", "hm3.fam")
    .map((line, sample) => ({ IID: line.split(/\s+/)[1], sample, key: uniform() }))
    .sort((a, b) => a.key - b.key);
  const rows = scans
    .filter((cells) => cells[header.indexOf("visit")] === "1")
    .map((cells, i): Row => {
      const { IID, sample } = people[i];
      const node = (m: number) => [header[first + m], Number(cells[first + m]) + added(sample, m) || null];
      return { IID, sex: cells[header.indexOf("sex")], ...Object.fromEntries(indices(NODES).map(node)) };
    });
  return { kind: "table", columns: Object.keys(rows[0]), rows };
}

const scan = (data: Table, more: Partial<CurveGlobalTestOptions> = {}) =>
  curveGlobalTest({
    genotypes: referenceData("plink-hapmap3", "hm3.bed"),
    data,
    formula: "~ sex",
    principalComponents: 5,
    minMaf: 0.01,
    ...more,
  });

/** The per cent of rows whose p, by some column of −log10 p, is at most `level`. */
const rate = (rows: Row[], level: number, column = "neg_log_10_p_value"): number =>
  (100 * rows.filter((row) => Number(row[column]) >= -Math.log10(level)).length) / rows.length;

async function* nullScans(method: "sphere" | "mafBins", pairings: number): AsyncGenerator<Check> {
  const [inflations, rows]: [number[], Row[]] = [[], []];
  for (const seed of indices(pairings)) {
    const { inflation = Number.NaN, variants } = await scan(paired(seed), { method, seed });
    inflations.push(inflation);
    for (const row of variants?.rows ?? []) if (row.status === "OK") rows.push(row);
  }
  yield {
    what: `Null scans by \`${method}\`: the inflation of each`,
    published: "1",
    ours: inflations.map((own) => own.toFixed(3)).join(", "),
    tolerance: "0.95 to 1.05",
    passed: inflations.every((own) => Math.abs(own - 1) <= 0.05),
  };
  const lowest = rows.filter((row) => Math.abs(Number(row.effect_allele_frequency) - 0.5) >= 0.47);
  const groups = [
    ["all variants", rows, 0.001],
    ["MAF 0.01 to 0.03", lowest, 0.05],
    ["MAF 0.01 to 0.03", lowest, 0.01],
  ] as const;
  for (const [name, own, level] of groups) {
    const most = 100 * (level + 3 * Math.sqrt((level * (1 - level)) / own.length));
    yield {
      what: `… p ≤ ${level} in ${own.length} tests of ${name}`,
      published: `${100 * level}%`,
      ours: `${rate(own, level).toFixed(2)}% (the sphere law alone: ${rate(own, level, "neg_log_10_p_sphere").toFixed(2)}%)`,
      tolerance: `at most ${most.toFixed(2)}%`,
      passed: rate(own, level) <= most,
    };
  }
}

async function planted(): Promise<Check> {
  const bed = readFileSync(referenceData("plink-hapmap3", "hm3.bed"));
  const start = 3 + PLANTED * Math.ceil(lines("plink-hapmap3", "hm3.fam").length / 4);
  const copies = (sample: number): number => [2, 1, 1, 0][(bed[start + (sample >> 2)] >> (2 * (sample % 4))) & 3];
  const { variants } = await scan(paired(0, (sample, m) => 0.05 * copies(sample) * Math.exp(-(((m - 45) / 4) ** 2))));
  const scores = (variants?.rows ?? []).map((row) => Number(row.neg_log_10_p_value));
  const integrated = Number(variants?.rows[PLANTED].neg_log_10_p_integrated);
  return {
    what: "A planted bump of 0.05 in FA per allele, 7 nodes wide: −log10 p",
    published: "",
    ours: `${scores[PLANTED].toFixed(1)} (the integrated test: ${integrated.toFixed(1)})`,
    tolerance: "the best, and above 7.3",
    passed: scores[PLANTED] > 7.3 && scores.every((own) => own <= scores[PLANTED]),
  };
}

export async function* realScans(): AsyncGenerator<Check> {
  yield* nullScans("sphere", PAIRINGS);
  yield* nullScans("mafBins", 2);
  yield await planted();
}
