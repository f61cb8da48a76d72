/** The reference cohorts of dynamic causal models, as options. */
import { readdirSync, readFileSync } from "node:fs";
import type { DcmModel } from "voxstat";
import { referenceData } from "../measure.ts";

export const MODELS: Record<"r2" | "r3", DcmModel> = {
  r2: { regions: ["a", "b"], connections: ["b -> a"], driving: { v1: ["a"], v2: ["b"] } },
  r3: {
    regions: ["a", "b", "c"],
    connections: ["a <-> b", "a -> c", "b -> c"],
    driving: { v1: ["a"] },
    modulations: { v2: ["a -> c"] },
  },
};

export const numbersOf = (file: string): number[][] =>
  readFileSync(referenceData("huge-reference", file), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split("\t").map(Number));

/** Simulated by TAPAS, with two or three regions. */
export function simulatedCohort(name: "r2" | "r3") {
  const [bold, truth] = [numbersOf(`${name}_bold.tsv`), numbersOf(`${name}_truth.tsv`)];
  return {
    data: truth.map(([subject]) => bold.filter((row) => row[0] === subject).map((row) => row.slice(1))),
    group: truth.map((row) => row[1]),
    inputs: referenceData("huge-reference", `${name}_inputs.tsv`),
    model: MODELS[name],
    tr: 2,
  };
}

/** The 60 subjects of Seghier et al. (2011). */
export function lateralityCohort() {
  const files = (kind: string): string[] =>
    readdirSync(referenceData("dcm-laterality"))
      .filter((name) => name.endsWith(`_${kind}.tsv`))
      .sort()
      .map((name) => referenceData("dcm-laterality", name));
  return {
    data: files("bold"),
    events: files("events"),
    confounds: files("confounds"),
    model: "examples/dcm.json",
    tr: 3.6,
    te: 0.05,
  };
}
