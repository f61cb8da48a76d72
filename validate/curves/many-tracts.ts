/** Simulated studies of many tracts, each a matrix with a row per subject. */
import { readFileSync } from "node:fs";
import type { Matrix } from "voxstat";
import type { Random } from "../../examples/random.ts";
import { indices } from "../../ts/data/frame.ts";

export interface TractStudy {
  data: Matrix[];
  covariates: { age: number; sex: number }[];
}

const [SUBJECTS, HALF_BUNDLE] = [100, 10];

const matrixOf = (rows: number, columns: number, cell: (i: number, m: number) => number): Matrix => ({
  kind: "matrix",
  columns,
  values: new Float64Array(rows * columns).map((_, at) => cell(Math.floor(at / columns), at % columns)),
});

const people = (subjects: number, { normal }: Random): TractStudy["covariates"] =>
  indices(subjects).map((i) => ({ age: normal(), sex: i % 2 }));

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/**
 * Normal profiles with the mean and covariance of the table at `path`, whose bundles are cut in halves to give enough
 * tracts. Each study takes a random choice of them. Age moves the affected ones by `effect` times each node's SD.
 */
export function tractStudies(
  path: string,
  { tracts, affected, effect }: Record<"tracts" | "affected" | "effect", number>,
  random: Random,
): () => TractStudy {
  const rows = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").slice(2).map(Number));
  const nodes = indices(rows[0].length).map((m) => {
    const mean = rows.reduce((sum, row) => sum + row[m], 0) / rows.length;
    const root = Float64Array.from(rows, (row) => (row[m] - mean) / Math.sqrt(rows.length - 1));
    return { mean, root, sd: Math.sqrt(dot(root, root)) };
  });
  return () => {
    const keys = indices(nodes.length / HALF_BUNDLE).map(random.uniform);
    const chosen = indices(keys.length)
      .sort((a, b) => keys[a] - keys[b])
      .slice(0, tracts);
    const covariates = people(SUBJECTS, random);
    const mixes = covariates.map(() => Float64Array.from(rows, random.normal));
    const data = chosen.map((half, k) =>
      matrixOf(SUBJECTS, HALF_BUNDLE, (i, m) => {
        const [{ mean, root, sd }, { age, sex }] = [nodes[half * HALF_BUNDLE + m], covariates[i]];
        return mean + dot(root, mixes[i]) + sd * (0.2 * sex + (k < affected ? effect * age : 0));
      }),
    );
    return { data, covariates };
  };
}

/** Each tract has eight cosines of its own and white noise. Factor j moves all tracts along their cosine j. */
export function plantedTracts(
  { subjects, tracts, nodes, factors }: Record<"subjects" | "tracts" | "nodes" | "factors", number>,
  random: Random,
): () => TractStudy {
  const cosines = indices(nodes).map((m) =>
    new Float64Array(8).map((_, l) => Math.cos((Math.PI * l * (m + 0.5)) / nodes)),
  );
  return () => {
    const shared = indices(subjects).map(() => indices(factors).map(random.normal));
    const data = indices(tracts).map(() => {
      const scores = shared.map((own) =>
        new Float64Array(8).map((_, l) => (own[l] ?? 0) + random.normal() / Math.sqrt(1 + l)),
      );
      return matrixOf(subjects, nodes, (i, m) => dot(scores[i], cosines[m]) + random.uniform());
    });
    return { data, covariates: people(subjects, random) };
  };
}
