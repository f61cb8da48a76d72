import { describe, expect, test } from "vitest";
import { functionalPca, readResult, writeResult } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { curveStudies } from "../../validate/curves/settings.ts";
import { dot, range, sum } from "../support/algebra.ts";
import { bits } from "../support/bits.ts";
import {
  BACKENDS,
  expectClose,
  expectRefusal,
  noReferenceData,
  reference,
  scratchFolders,
} from "../support/environment.ts";
import { data, grid, oracle } from "./formula-curves.ts";

const scratch = scratchFolders();
const planted = (more = {}) =>
  curveStudies({ subjects: 150, nodes: 40, spectrum: [1, 0.6, 0.3], ...more }, seeded(4))();
const first = async (options) => (await functionalPca(options)).responses[0];

describe.each(BACKENDS)("functional PCA on %s", (backend) => {
  test("without smoothing it is NumPy's SVD", async () => {
    const own = await first({ data, grid, bandwidth: 0, components: 2, backend });
    expectClose(own.eigenvalues, oracle.eigenvalues, 1e-10);
    expectClose(
      own.eigenfunctions.flatMap((one) => [...one]),
      oracle.eigenfunctions.flat(),
      1e-10,
    );
    expectClose(own.scores.values, oracle.scores, 1e-10);
    expectClose([dot([...own.factors.values], own.factors.values)], [2 * 14], 1e-10);
  });

  test.each(["aic", "bic", "cv", "parallel"])("%s finds three planted components", async (select) => {
    expect((await first({ data: planted().data, select, backend })).components).toBe(3);
  });
});

test("with more nodes than subjects, the components give the curves back", async () => {
  const own = await first({ data: data.slice(0, 4), grid, bandwidth: 0, share: 1 });
  const rebuilt = range(4).flatMap((i) =>
    grid.map((_, m) => own.mean[m] + sum(own.eigenfunctions.map((one, l) => one[m] * own.scores.values[3 * i + l]))),
  );
  expectClose(rebuilt, data.slice(0, 4).flat(), 1e-10);
});

test("missing nodes leave the eigenvalues and the noise's variance near the truth", async () => {
  const own = await first({ data: planted({ subjects: 1500, incomplete: 0.2 }).data });
  expectClose(own.eigenvalues.subarray(0, 3), [1, 0.6, 0.3], 0.15, 0);
  expectClose([sum([...own.noiseVariance]) / 40], [0.1], 0.05, 0);
});

test("`formula` removes a covariate's effect", async () => {
  const [none, some] = await Promise.all(
    [0, 5].map((size) => first({ ...planted({ effect: (s) => size * s }), formula: "~ x" })),
  );
  expectClose(some.scores.values, none.scores.values, 1e-8);
});

test("parallel analysis stops early, does not depend on threads, and may keep nothing", async () => {
  // Orthogonal columns of one length have the least first eigenvalue that is possible.
  const orthogonal = range(60).map((i) => range(12).map((m) => Math.cos((Math.PI * (i + 0.5) * (m + 1)) / 60)));
  const options = { data: orthogonal, select: "parallel" };
  const [result, folder] = [await functionalPca({ ...options, threads: 1 }), scratch()];
  expect(result.responses[0].components).toBe(0);
  expect(result.responses[0].parallel.shuffles).toBeLessThan(1000);
  expect(bits((await first({ ...options, threads: 3 })).parallel)).toEqual(bits(result.responses[0].parallel));
  await writeResult(result, folder);
  expect(await readResult(folder)).toEqual(result);
});

test("named traits are not smoothed, and `standardize` removes their units", async () => {
  const rows = (scale) => data.map(([a, b, c]) => ({ height: scale * a, weight: b, span: c }));
  const [one, other] = await Promise.all([1, 1000].map((scale) => first({ data: rows(scale), standardize: true })));
  expect([one.bandwidth.value, one.labels]).toEqual([0, ["height", "weight", "span"]]);
  expectClose(other.factors.values, one.factors.values, 1e-9);
});

test.each([
  [{ components: 7 }, "INVALID_OPTION", /has only 6/],
  [{ data: data.map((own) => own.with(2, 1)), standardize: true }, "INVALID_DATA", /Node 3 .* is constant/],
  [{ family: "home" }, "INVALID_OPTION", /parallel analysis/],
  [{ data: data.slice(0, 1) }, "INVALID_DATA", /two subjects/],
])("refuses %#", (more, code, message) => expectRefusal(functionalPca({ data, bandwidth: 0, ...more }), code, message));

test.skipIf(noReferenceData)(
  "the joined scores of 26 bundles have the eigenvalues of an independent prototype",
  async () => {
    const options = { data: reference("tractometry-26-bundles/rish0.csv"), bandwidth: 0 };
    expect(Math.max(...(await functionalPca(options)).responses.map((own) => own.components))).toBe(6);
    const { responses } = await functionalPca({ ...options, components: 6 });
    const joined = range(96).map((i) =>
      responses.flatMap(({ scores, eigenvalues }) =>
        range(6).map((l) => scores.values[6 * i + l] / Math.sqrt(sum([...eigenvalues]))),
      ),
    );
    const all = [...(await first({ data: joined, bandwidth: 0 })).eigenvalues].map((own) => 156 * own);
    expectClose([...all.slice(0, 5), sum(all)], [10.5633, 1.6502, 1.1026, 0.9536, 0.7578, 23.8257], 1e-4);
  },
);
