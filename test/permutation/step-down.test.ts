import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { permutationGlm, valuesOf } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { range, sum } from "../support/algebra.ts";
import { BACKENDS, expectClose, noReferenceData, reference } from "../support/environment.ts";
import { freedmanLane, orient, rowsOf, shareReaching } from "../support/reference-glm.ts";
import { schemeMaps } from "../support/reference-schemes.ts";
import { groups, labels, regression, smoothStudy } from "../support/studies.ts";

/** Westfall and Young's algorithm, from a map per shuffle. */
function stepDownP(maps, tail) {
  const turned = maps.map((map) => map.map(orient[tail]));
  const weakestFirst = range(maps[0].length).sort((a, b) => turned[0][a] - turned[0][b]);
  const [largest, p] = [turned.map(() => -Infinity), []];
  for (const v of weakestFirst) {
    for (const [j, map] of turned.entries()) largest[j] = Math.max(largest[j], map[v]);
    p[v] = shareReaching(largest, turned[0][v]);
  }
  let floor = 0;
  for (const v of weakestFirst.reverse()) p[v] = floor = Math.max(floor, p[v]);
  return p;
}

describe.each(BACKENDS)("%s", (backend) => {
  const run = async (options) =>
    (await permutationGlm({ stepDown: true, saveShuffles: true, shuffles: 150, backend, ...options })).contrasts;

  test.each(["upper", "lower", "both"])("t and F: %s", async (tail) => {
    const { data, design } = regression(1, 14, 200);
    const contrasts = [
      [1, 0, 0, 0],
      [-2, 0, 0, 0],
      [0, 0.5, 1, 0],
    ];
    const all = await run({ data, design, contrasts, fTests: [1, 0, 1], tail });
    for (const { weights, type, tail, shuffles, pointwise } of all) {
      const maps = freedmanLane(data, design, weights, type === "F", rowsOf(shuffles.rows));
      expect([...pointwise.pStepDown]).toEqual(stepDownP(maps, tail));
    }
    const { pStepDown, pFwe } = all[3].pointwise;
    expect(sum([...pStepDown])).toBeLessThan(sum([...pFwe]));
  });

  test.each(["upper", "lower", "both"])("v, also as z: %s", async (tail) => {
    const [{ normal }, varianceGroups] = [seeded(3), labels(5, 7)];
    const design = varianceGroups.map((group) => [group, 1]);
    const data = varianceGroups.map((group) => range(140).map((v) => group * ((v % 5) - 2) + (1 + group) * normal()));
    const study = { data, design, contrasts: [1, 0], varianceGroups, tail };
    const [{ shuffles, pointwise }] = await run(study);
    const maps = schemeMaps({ ...study, tested: 1, scheme: "freedmanLane" }, rowsOf(shuffles.rows));
    expect([...pointwise.pStepDown]).toEqual(stepDownP(maps, tail));
    const [{ pointwise: z }] = await run({ ...study, zScale: true });
    expect(z.pStepDown.every((p, v) => p >= z.p[v] && p <= z.pFwe[v])).toBe(true);
    expect(Math.min(...z.pStepDown)).toBe(z.leastPFwe);
  });

  test.each(["upper", "lower", "both"])("ties, exhaustively: %s", async (tail) => {
    const { uniform } = seeded(2);
    const data = range(9).map((i) => range(300).map(() => (i < 3 ? i : Math.floor(4 * uniform()))));
    const design = groups(4, 5);
    const [{ shuffles, pointwise }] = await run({ data, design, contrasts: [1, -1], tail, shuffles: 0 });
    expect(shuffles).toMatchObject({ run: 126, exhaustive: true });
    const maps = freedmanLane(data, design, [[1, -1]], false, rowsOf(shuffles.rows));
    expect([...pointwise.pStepDown]).toEqual(stepDownP(maps, tail));
  });

  test("sources of whole maps: the caller's own statistic, and pseudo-t", async () => {
    const { normal } = seeded(4);
    const data = range(8).map(() => range(70).map((v) => Math.round((v % 4) + normal())));
    const study = { data, oneSample: true, tail: "both" };
    const [{ shuffles, pointwise }] = await run({ ...study, customStatistic: (values) => sum([...values]) });
    const maps = rowsOf(shuffles.rows).map((signs) =>
      range(70).map((v) => sum(signs.map((sign, i) => Math.sign(sign) * data[i][v]))),
    );
    expect([...pointwise.pStepDown]).toEqual(stepDownP(maps, "both"));

    const { data: volumes, design } = smoothStudy(5);
    const [{ pointwise: pseudo }] = await run({ data: volumes, design, contrasts: [0, 1, 0], varianceFwhm: 2 });
    const [p, stepped, single] = [pseudo.p, pseudo.pStepDown, pseudo.pFwe].map(valuesOf);
    expect(stepped.every((own, v) => own >= p[v] && own <= single[v])).toBe(true);
    expect(Math.min(...stepped)).toBe(Math.min(...single));
  });

  test.skipIf(noReferenceData)("every exhaustive count of multtest's on Golub's 8 against 8", async () => {
    const rows = (name) =>
      readFileSync(reference("golub", name), "utf8")
        .trim()
        .split("\n")
        .slice(1)
        .map((line) => line.split(",").slice(1).map(Number));
    const [genes, expected] = [rows("golub.csv"), rows("maxT_8v8_pooled.csv")];
    const data = range(16).map((i) => genes.map((gene) => gene[i < 8 ? i : i + 19]));
    const study = { data, design: groups(8, 8), contrasts: [-1, 1], tail: "both", shuffles: 0 };
    const [{ statistic, pointwise }] = await run(study);
    const counts = (p) => Array.from(p, (share) => Math.round(12870 * share));
    const column = (j) => expected.map((row) => row[j]);
    expectClose(statistic, column(0), 1e-5);
    expect([counts(pointwise.p), counts(pointwise.pStepDown)]).toEqual([column(1), column(2)]);
  });
});

test("it changes no other result, is the same on any threads, and joins the table of variables", async () => {
  const rows = regression(6, 14, 90).data.map((row) => Object.fromEntries(row.map((x, v) => [`v${v}`, x - 104])));
  const study = { data: { kind: "table", columns: Object.keys(rows[0]), rows }, oneSample: true, shuffles: 3000 };
  const [plain, one, three] = await Promise.all(
    [{}, { stepDown: true, threads: 1 }, { stepDown: true, threads: 3 }].map((more) =>
      permutationGlm({ ...study, ...more }),
    ),
  );
  const { pStepDown, ...rest } = one.contrasts[0].pointwise;
  expect(rest).toEqual(plain.contrasts[0].pointwise);
  expect(three.contrasts).toEqual(one.contrasts);
  expect(one.variables.rows.map((row) => row.pStepDown)).toEqual([...pStepDown]);
});
