import { describe, expect, test } from "vitest";
import { permutationGlm } from "voxstat";
import { range, sum, transpose } from "../support/algebra.ts";
import { BACKENDS, expectClose } from "../support/environment.ts";
import {
  bySign,
  clusterMap,
  components,
  freedmanLane,
  gridNeighbours,
  nullResiduals,
  pValues,
  rowsOf,
  shareReaching,
  tfceByLevels,
} from "../support/reference-glm.ts";
import { labels, regression, smoothStudy } from "../support/studies.ts";

/** P(T ≥ t) on an even number of degrees of freedom, by its finite series. */
function upperT(t, df) {
  let [term, series] = [1, 0];
  for (let k = 0; k < df / 2; k++)
    [series, term] = [series + term, (term * (2 * k + 1) * df) / ((2 * k + 2) * (df + t * t))];
  return 0.5 - (0.5 * t * series) / Math.sqrt(df + t * t);
}

function upperNormal(z) {
  let [term, series] = [z, 0];
  for (let k = 1; k < 300; k += 2) [series, term] = [series + term, (term * z * z) / (k + 2)];
  return 0.5 - (series * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
}

function zOf(p) {
  let z = 0;
  for (let step = 4; step > 1e-13; step /= 2) z += upperNormal(z) > p ? step : -step;
  return z;
}

const benjaminiHochberg = (p) =>
  p.map((own) => Math.min(1, ...p.filter((q) => q >= own).map((q) => (q * p.length) / p.filter((r) => r <= q).length)));

describe.each(BACKENDS)("%s", (backend) => {
  const run = (options) => permutationGlm({ shuffles: 80, saveShuffles: true, backend, ...options });
  const { data, design } = regression(1, 14, 30);
  const other = regression(2, 14, 30).data;

  test.each([
    ["normal", data],
    ["tied", data.map((row) => row.map((value) => Math.round(value / 2)))],
  ])("min-p on %s data", async (_, data) => {
    for (const contrasts of [[[1, 0, 0, 0]], [[0, 0, 1, 0]]]) {
      const wide = data.map((row, i) => [...row, ...other[i], ...row.map((value, v) => value * other[i][v])]);
      const [{ shuffles, pointwise }] = (
        await run({ data: wide, design, contrasts, tail: "both", minP: true, shuffles: 600 })
      ).contrasts;
      const byLocation = transpose(freedmanLane(wide, design, contrasts, false, rowsOf(shuffles.rows))).map((values) =>
        values.map(Math.abs),
      );
      const least = transpose(byLocation.map((values) => values.map((own) => shareReaching(values, own)))).map((p) =>
        Math.min(...p),
      );
      expect([...pointwise.minP.nullMinima]).toEqual(least);
      expect([...pointwise.minP.pFwe]).toEqual(
        [...pointwise.p].map((p) => least.filter((own) => own <= p).length / 600),
      );
    }
  });

  test("corrections across contrasts and inputs take the joint maximum of z", async () => {
    const contrasts = [
      [1, 0, 0, 0],
      [0, 1, 0, 0],
    ];
    const result = await run({
      data,
      otherData: [other],
      design,
      contrasts,
      acrossContrasts: true,
      acrossInputs: true,
    });
    const shuffles = rowsOf(result.shuffles.rows);
    const z = [data, other].flatMap((own) =>
      contrasts.map((row) =>
        freedmanLane(own, design, [row], false, shuffles).map((map) => map.map((t) => zOf(upperT(t, 10)))),
      ),
    );
    const { pointwise, scale, input } = result.contrasts[2];
    expect([scale, input]).toEqual(["z", 1]);
    for (const [name, family] of Object.entries({
      acrossContrasts: [2, 3],
      acrossInputs: [2, 0],
      acrossBoth: [2, 0, 1, 3],
    })) {
      const expected = pValues(shuffles.map((_, j) => family.flatMap((member) => z[member][j])));
      expectClose(pointwise[name].nullMaxima, expected.maxima, 1e-7);
      expect([...pointwise[name].pFwe]).toEqual(expected.pFwe.slice(0, 30));
      expectClose(pointwise[name].pFdr, benjaminiHochberg(expected.p).slice(0, 30), 1e-12);
    }
  });

  const COMBINATIONS = {
    fisher: (p) => -2 * sum(p.map(Math.log)),
    stouffer: (p) => sum(p.map(zOf)) / Math.sqrt(p.length),
    tippett: (p) => -Math.log(Math.min(...p)),
    mudholkarGeorge: (p) => (sum(p.map((own) => Math.log((1 - own) / own))) * Math.sqrt(42 / 24)) / Math.PI,
  };
  describe.each(Object.keys(COMBINATIONS))("combination by %s", (combine) => {
    test.each([
      ["inputs", "upper"],
      ["contrasts", "both"],
    ])("of %s, %s", async (combineOver, tail) => {
      const contrasts = [
        [1, 0, 0, 0],
        [0, 0, -1, 0],
      ];
      const result = await run({ data, otherData: [other], design, contrasts, combine, combineOver, tail });
      const parts =
        combineOver === "inputs"
          ? [
              [data, 1],
              [other, 1],
            ]
          : [
              [other, 0],
              [other, 1],
            ];
      const partial = parts.map(([own, row]) =>
        freedmanLane(own, design, [contrasts[row]], false, rowsOf(result.shuffles.rows)),
      );
      const p = (t) => (tail === "both" ? 2 * upperT(Math.abs(t), 10) : upperT(t, 10));
      const maps = partial[0].map((map, j) => map.map((t, v) => COMBINATIONS[combine]([p(t), p(partial[1][j][v])])));
      const [{ statistic, pointwise, type }, expected] = [result.combined[1], pValues(maps)];
      expectClose(statistic, maps[0], 1e-7);
      expect([type, [...pointwise.p], [...pointwise.pFwe]]).toEqual([combine, expected.p, expected.pFwe]);
    });
  });

  test("v on the z scale uses each location's own degrees of freedom in every shuffle", async () => {
    const options = { data, design, contrasts: [1, 0, 0, 0], varianceGroups: labels(8, 6), zScale: true };
    const { shuffles, contrasts } = await run({ ...options, shuffles: 25 });
    const residuals = transpose(transpose(data).map(nullResiduals(design, [[1, 0, 0, 0]])));
    const maps = [];
    for (const signs of rowsOf(shuffles.rows)) {
      const flipped = residuals.map((row, i) => row.map((value) => Math.sign(signs[i]) * value));
      const { pParametric } = (
        await run({ ...options, data: flipped, parametric: true, shuffles: 2, backend: "native" })
      ).contrasts[0].pointwise;
      maps.push([...pParametric].map(zOf));
    }
    expectClose(contrasts[0].pointwise.nullMaxima, pValues(maps).maxima, 1e-7);
    expect([...contrasts[0].pointwise.p]).toEqual(pValues(maps, 1e-7).p);
  });

  test("the adaptive FDR rejects what its definition does", async () => {
    const { p, pFdr } = (await run({ data, design, contrasts: [1, 0, 0, 0], fdr: "bky", shuffles: 500 })).contrasts[0]
      .pointwise;
    const sorted = [...p].sort((a, b) => a - b);
    for (const q of [0.011, 0.05, 0.2]) {
      const passes = (i) => sorted.some((own, j) => j >= i && own <= (q * (j + 1)) / (31 - (i + 1) * (1 - q)));
      expect(pFdr.filter((own) => own <= q).length).toBe([...range(30).map(passes), false].indexOf(false));
    }
  });

  describe("spatial statistics", () => {
    const study = smoothStudy(3);
    const neighbours = gridNeighbours(study.shape, 6);
    async function spatial(options) {
      const base = {
        data: study.data,
        design: study.design,
        contrasts: [1, 0, 0],
        tfce: true,
        connectivity: 6,
        shuffles: 40,
      };
      const [result] = (await run({ ...base, ...options })).contrasts;
      return [result, freedmanLane(study.rows, study.design, [[1, 0, 0]], false, rowsOf(result.shuffles.rows))];
    }
    function expectScores(result, scores) {
      expectClose([...result.statistic.data, ...result.nullMaxima], [...scores[0], ...pValues(scores).maxima], 1e-5);
      expect(result.pFwe.data).toEqual(Float32Array.from(pValues(scores).pFwe));
    }
    function stepped(map, step, reaches, factor) {
      const scores = map.map(() => 0);
      for (let level = 1; level * step < 1.01 * Math.max(...map); level++)
        for (const members of components(neighbours, (v) => reaches(map[v] / step, level)))
          for (const v of members) scores[v] += factor * Math.sqrt(members.length) * (level * step) ** 2;
      return scores;
    }

    test("the non-stationarity adjustment, with TFCE's uncorrected p", async () => {
      const [result, maps] = await spatial({ nonstationary: true, tfceP: true, clusterThreshold: 1.2, tail: "both" });
      const statistics = {
        tfce: (map) => tfceByLevels(map, neighbours),
        clusterExtent: (map) => clusterMap(map, neighbours, 1.2, (members) => members.length),
        clusterMass: (map) => clusterMap(map, neighbours, 1.2, (members) => sum(members.map((v) => map[v]))),
      };
      for (const [name, statistic] of Object.entries(statistics)) {
        const scores = maps.map((map) => bySign(map, "both", statistic));
        const means = transpose(scores).map((values) => sum(values) / values.filter(Boolean).length);
        expectScores(
          result[name],
          scores.map((map) => map.map((score, v) => (score ? score / means[v] : 0))),
        );
        if (name === "tfce") expect(result.tfce.p.data).toEqual(Float32Array.from(pValues(scores, 0).p));
      }
    });

    test("randomise's steps come from the observed map", async () => {
      const [result, maps] = await spatial({ tfceMode: "randomise" });
      expectScores(
        result.tfce,
        maps.map((map) => stepped(map, Math.max(...maps[0]) / 100, (height, level) => height > level + 1e-9, 1)),
      );
    });

    test("PALM's steps come from each map", async () => {
      const [result, maps] = await spatial({ tfceMode: "palm", zScale: false });
      const own = (map, step = Math.max(...map) / 100) =>
        stepped(map, step, (height, level) => height >= level - 1e-9, step);
      expectScores(
        result.tfce,
        maps.map((map) => own(map)),
      );
    });

    test("a skeleton takes E = 1 and 26 neighbours", async () => {
      const [result, maps] = await spatial({ skeleton: true });
      expectScores(
        result.tfce,
        maps.map((map) => tfceByLevels(map, gridNeighbours(study.shape, 26), { E: 1 })),
      );
    });
  });

  describe("approximations", () => {
    const study = { ...regression(7, 30, 300), contrasts: [1, 0, 0, 0], shuffles: 1000 };
    const moments = (values, mean = sum(values) / values.length) => [
      mean,
      sum(values.map((x) => (x - mean) ** 2)) / (values.length - 1),
    ];

    test("gamma is the Pearson III with the null maxima's moments", async () => {
      const { contrasts, warnings } = await run({ ...study, approximation: "gamma" });
      const [{ statistic, pointwise }, maxima] = [contrasts[0], [...contrasts[0].pointwise.nullMaxima]];
      const [mean, variance] = moments(maxima);
      const skewness = (sum(maxima.map((x) => (x - mean) ** 3)) * 1000) / (999 * 998 * variance ** 1.5);
      const shape = 4 / skewness ** 2;
      // The gamma density, integrated over ln x.
      const beyond = (from) => {
        const low = from > 0 ? Math.log(from) : -30 / shape;
        const step = (Math.log(2 * shape + 200) - low) / 40000;
        const at = (ln) => Math.exp(shape * (ln - Math.log(shape)) - Math.exp(ln) + shape);
        return step * sum(range(40000).map((i) => at(low + (i + 0.5) * step)));
      };
      const upper = (t) => beyond(Math.max(0, shape + (2 * (t - mean)) / Math.sqrt(variance) / skewness)) / beyond(0);
      expectClose(pointwise.pFwe.slice(0, 30), [...statistic.slice(0, 30)].map(upper), 1e-4, 1e-25);
      expect(upper(pointwise.threshold)).toBeCloseTo(0.05, 5);
      expect([pointwise.approximation, warnings[0].code]).toEqual(["gamma", "APPROXIMATE"]);
    });

    test("the tail is a Pareto above some percentile, counted elsewhere, and never 0", async () => {
      const [{ statistic, pointwise }] = (await run({ ...study, approximation: "tail" })).contrasts;
      const maxima = [...pointwise.nullMaxima].sort((a, b) => a - b);
      const fitted = (below) => {
        const start = (maxima[below - 1] + maxima[below]) / 2;
        const [m, variance] = moments(maxima.slice(below).map((x) => x - start));
        const [a, k] = [(m * ((m * m) / variance + 1)) / 2, ((m * m) / variance - 1) / 2];
        const pareto = (t) =>
          Math.max((1 - below / 1000) * Math.max(0, 1 - (k * (t - start)) / a) ** (1 / k), k > 0 ? 1e-6 : 1e-30);
        return [...statistic].map((t) =>
          shareReaching(maxima, t) < 0.1 && t > start ? pareto(t) : shareReaching(maxima, t),
        );
      };
      const matches = (p) => p.every((own, v) => Math.abs(own / pointwise.pFwe[v] - 1) < 1e-9);
      expect([pointwise.approximation, range(25).filter((i) => matches(fitted(750 + 10 * i))).length]).toEqual([
        "tail",
        1,
      ]);
      expect(Math.min(...pointwise.pFwe)).toBeGreaterThan(0);
    });
  });

  test("two rounds and min-p give the same bits on any number of threads", async () => {
    const { data, design } = smoothStudy(4, [9, 8, 7]);
    const options = { data, design, contrasts: [1, 0, 0], tfce: true, nonstationary: true, minP: true, shuffles: 200 };
    expect((await run({ ...options, threads: 3 })).contrasts).toEqual(
      (await run({ ...options, threads: 1 })).contrasts,
    );
  });
});
