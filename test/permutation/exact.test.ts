import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { permutationGlm } from "voxstat";
import { seeded, smoothNoise } from "../../examples/random.ts";
import scipy from "../fixtures/permutation-glm.json";
import { dot, multiply, range, sum } from "../support/algebra.ts";
import { BACKENDS, expectClose } from "../support/environment.ts";
import {
  bySign,
  clusterMap,
  freedmanLane,
  gridNeighbours,
  orient,
  pValues,
  rowsOf,
  tfceByLevels,
} from "../support/reference-glm.ts";
import { groups, regression } from "../support/studies.ts";

const THREE_GROUPS = {
  contrasts: [
    [1, -1, 0],
    [0, 1, -1],
  ],
  fTests: [1, 1],
};

describe.each(BACKENDS)("%s", (backend) => {
  describe("against SciPy", () => {
    const { data } = scipy;

    test("one sample, all sign flips", async () => {
      const { shuffles, contrasts } = await permutationGlm({ data, oneSample: true, backend });
      expect(shuffles).toMatchObject({ run: 4096, possible: 4096, exhaustive: true, by: "flip" });
      expect(contrasts[0]).toMatchObject({ type: "t", df: 11, tail: "upper" });
      expectClose(contrasts[0].statistic, scipy.oneSampleT, 1e-12);
      expect([...contrasts[0].pointwise.p]).toEqual(scipy.oneSampleP);
    });

    test("two samples, all relabellings, with FDR", async () => {
      const { shuffles, contrasts } = await permutationGlm({
        data,
        design: groups(6, 6),
        contrasts: [1, -1],
        shuffles: 0,
        backend,
      });
      expect(shuffles).toMatchObject({ run: 924, exhaustive: true, by: "permute" });
      expectClose(contrasts[0].statistic, scipy.twoSampleT, 1e-12);
      expect([...contrasts[0].pointwise.p]).toEqual(scipy.twoSampleP);
      expectClose(contrasts[0].pointwise.pFdr, scipy.twoSampleFdr, 1e-14);
    });

    test("one-way F, also with a dependent row and a rank-deficient design", async () => {
      const design = groups(3, 4, 5).map((row) => [...row, 1]);
      const contrasts = [
        [1, -1, 0, 0],
        [0, 1, -1, 0],
        [1, 0, -1, 0],
      ];
      const result = await permutationGlm({ data, design, contrasts, fTests: [1, 1, 1], shuffles: 50, backend });
      expect(result.contrasts[3]).toMatchObject({ name: "F1", type: "F", df: [2, 9], shuffles: { possible: 27720 } });
      expectClose(result.contrasts[3].statistic, scipy.anovaF, 1e-12);
    });

    test("stepped sums converge to the exact TFCE, and F is enhanced as z", async () => {
      const options = { data: { shape: [6, 5, 4, 8], data: scipy.volumes }, tfce: true, shuffles: 20, backend };
      const { tfce } = (await permutationGlm({ ...options, oneSample: true })).contrasts[0];
      const error = (stepped) =>
        Math.max(...stepped.map((score, v) => Math.abs(score - tfce.statistic.data[v]))) / tfce.maximum;
      expect(error(scipy["tfceStep0.001"])).toBeLessThan(Math.min(5e-4, error(scipy["tfceStep0.1"]) / 20));
      expect(tfce.nullMaxima[0]).toBeCloseTo(tfce.maximum, 9);
      const { contrasts } = await permutationGlm({ ...options, design: groups(2, 3, 3), ...THREE_GROUPS });
      expectClose(contrasts[2].tfce.statistic.data, scipy.tfceOfFAsZ, 1e-3);
    });
  });

  describe("against refitting every shuffle", () => {
    const cases = ["permute", "flip", "both"].flatMap((shuffleBy) =>
      ["upper", "lower", "both"].map((tail) => ({ shuffleBy, tail })),
    );

    test.each(cases)("pointwise counts: $shuffleBy, $tail", async (options) => {
      const { data, design } = regression(1);
      const contrasts = [
        [1, 0, 0, 0],
        [-2, 0, 0, 0],
        [0, 0.5, 1, 0],
      ];
      const fTests = [
        [1, 0, 1],
        [0, 0, 1],
      ];
      const result = await permutationGlm({
        data,
        design,
        contrasts,
        fTests,
        ...options,
        shuffles: 150,
        saveShuffles: true,
        backend,
      });
      for (const { weights, type, tail, shuffles, statistic, pointwise } of result.contrasts) {
        const maps = freedmanLane(data, design, weights, type === "F", rowsOf(shuffles.rows));
        const expected = pValues(maps.map((map) => map.map(orient[tail])));
        expectClose(statistic, maps[0], 1e-9);
        expectClose(pointwise.nullMaxima, expected.maxima, 1e-9);
        expect([[...pointwise.p], [...pointwise.pFwe]]).toEqual([expected.p, expected.pFwe]);
      }
    });

    test("ties in discrete data, with every row distinct", async () => {
      const { uniform } = seeded(2);
      const data = range(7).map((i) => range(30).map(() => (i < 3 ? i : Math.floor(4 * uniform()))));
      const design = groups(3, 4);
      const options = {
        contrasts: [1, -1],
        tail: "both",
        distinctRows: true,
        shuffles: 0,
        saveShuffles: true,
        backend,
      };
      const { shuffles, contrasts } = await permutationGlm({ data, design, ...options });
      const expected = pValues(
        freedmanLane(data, design, [[1, -1]], false, rowsOf(shuffles.rows)).map((map) => map.map(Math.abs)),
      );
      expect(shuffles.run).toBe(5040);
      expect([[...contrasts[0].pointwise.p], [...contrasts[0].pointwise.pFwe]]).toEqual([expected.p, expected.pFwe]);
    });

    test.each([
      ["upper", 6],
      ["lower", 18],
      ["both", 26],
    ])("TFCE and clusters: %s, %i neighbours", async (tail, connectivity) => {
      const [shape, random] = [[5, 4, 4], seeded(3)];
      const design = range(10).map(() => [random.normal(), random.normal(), 1]);
      const data = design.map(() => [...smoothNoise(shape, 1.5, random)]);
      const options = {
        tail,
        connectivity,
        tfceConnectivity: connectivity,
        tfce: true,
        clusterThreshold: 1.2,
        shuffles: 40,
        saveShuffles: true,
      };
      const image = { shape: [...shape, 10], data: data.flat() };
      const [result] = (await permutationGlm({ data: image, design, contrasts: [1, 0, 0], ...options, backend }))
        .contrasts;

      const [maps, neighbours] = [
        freedmanLane(data, design, [[1, 0, 0]], false, rowsOf(result.shuffles.rows)),
        gridNeighbours(shape, connectivity),
      ];
      const statistics = {
        tfce: (map) => tfceByLevels(map, neighbours),
        clusterExtent: (map) => clusterMap(map, neighbours, 1.2, (members) => members.length),
        clusterMass: (map) => clusterMap(map, neighbours, 1.2, (members) => sum(members.map((v) => map[v]))),
      };
      for (const [name, statistic] of Object.entries(statistics)) {
        const scores = maps.map((map) => bySign(map, tail, statistic));
        expectClose(result[name].statistic.data, scores[0], 1e-5);
        expectClose(result[name].nullMaxima, pValues(scores).maxima, 1e-5);
        expect(result[name].pFwe.data).toEqual(Float32Array.from(pValues(scores).pFwe));
      }
      const sizes = result.clusters.rows.map(
        ({ cluster }) => result.clusterLabels.data.filter((label) => label === cluster).length,
      );
      expect(result.clusters.rows.map(({ size }) => size)).toEqual(sizes);
      expect(sizes[0]).toBe(result.clusterExtent.maximum);
    });
  });
});

describe("invariances", () => {
  const run = async (options) =>
    (await permutationGlm({ contrasts: [1, 0, 0, 0], shuffles: 200, ...options })).contrasts[0];
  const holds = (change) =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.constantFrom("permute", "flip"), async (seed, shuffleBy) => {
        const study = regression(seed, 20);
        const [before, after] = [
          await run({ ...study, shuffleBy }),
          await run({ ...study, shuffleBy, ...change(study, seeded(seed + 1)) }),
        ];
        expectClose(after.statistic, before.statistic, 1e-8);
        expect([after.pointwise.p, after.pointwise.pFwe]).toEqual([before.pointwise.p, before.pointwise.pFwe]);
      }),
      { seed: 0, numRuns: 20 },
    );

  test("the scale of the data", () =>
    holds(({ data }, { normal }) => {
      const scales = data[0].map(() => 10 ** (5 * normal()));
      return { data: data.map((row) => row.map((value, v) => value * scales[v])) };
    }));

  test("added nuisance signal", () =>
    holds(({ data, design }, { normal }) => {
      const effects = data[0].map(() => [0, 50 * normal(), 50 * normal(), 1e4 * normal()]);
      return { data: data.map((row, i) => row.map((value, v) => value + dot(design[i], effects[v]))) };
    }));

  test("reparametrisation of the design", () =>
    holds(({ design }, { normal }) => {
      const mixing = range(4).map((i) => range(4).map((j) => 4 * Number(i === j) + normal()));
      return { design: multiply(design, mixing), contrasts: multiply([[1, 0, 0, 0]], mixing) };
    }));

  test("exported shuffles reproduce a run, and the seed changes it", async () => {
    const study = regression(5);
    const first = await run({ ...study, shuffleBy: "both", seed: 9, saveShuffles: true });
    expect((await run({ ...study, shufflesFrom: first.shuffles.rows })).pointwise).toEqual(first.pointwise);
    expect((await run({ ...study, shuffleBy: "both" })).pointwise.nullMaxima).not.toEqual(first.pointwise.nullMaxima);
  });
});
