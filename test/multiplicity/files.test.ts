// Tables as people write them.
import { expect, test } from "vitest";
import { adjustP, binaryStepDown, curveStepDown, stepDown } from "voxstat";
import { range } from "../support/algebra.ts";
import { expectRefusal } from "../support/environment.ts";
import { sample } from "../support/reference-step-down.ts";
import { labels } from "../support/studies.ts";

const file = (rows) => new File([rows.map((row) => [row].flat().join()).join("\n")], "table.csv");
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const group = labels(8, 8);
const curves = sample(1, group, 4);

test.each([
  [
    ["-50 ms", "0 ms", "50 ms", "100 ms"],
    [-50, 0, 50, 100],
  ],
  [
    ["X0.5", "X1", "X1.5", "X3"],
    [0.5, 1, 1.5, 3],
  ],
  [
    ["node-1", "node-2", "node-3", "node-10"],
    [1, 2, 3, 10],
  ],
  [
    [0, 0.5, 1, 1.5],
    [0, 0.5, 1, 1.5],
  ],
])("the header %j gives a curve's positions", async (header, grid) => {
  const result = await curveStepDown({ data: file([header, ...curves]), group, shuffles: 50 });
  expect([result.subjects, [...result.grid]]).toEqual([16, grid]);
});

test("a long table is not taken for curves", () =>
  expectRefusal(
    curveStepDown({ data: file([["time", "value"], ...curves.map((row) => row.slice(2))]), group }),
    "INVALID_DATA",
    /a row per curve/,
  ));

test("a mistyped group is pointed out", async () => {
  const result = await stepDown({
    data: curves,
    group: group.map((own) => (own ? "b" : "a")).with(0, "A"),
    shuffles: 50,
  });
  expect([result.name, codes(result)]).toEqual(["group: A, a, b", ["DOUBTFUL_LEVELS"]]);
});

test.each([
  (options) => stepDown({ ...options, statistic: "fisher" }),
  (options) => binaryStepDown({ ...options, statistic: "score" }),
])("yes and no are outcomes, and other words only on request: %#", async (run) => {
  const events = range(40).map((i) => Number(i % (i < 20 ? 5 : 2) === 0));
  const rows = events.map((own, i) => [
    own,
    [
      ["Nein", "no"],
      ["Ja", "YES"],
    ][own][i % 2],
    ["well", "sick"][own],
  ]);
  const options = { data: file([["coded", "worded", "state"], ...rows]), group: labels(20, 20), shuffles: 50 };
  const [own, picked] = [await run(options), await run({ ...options, columns: "state" })];
  expect([[...own.statistic], codes(own)]).toEqual([[own.statistic[0], own.statistic[0]], ["COLUMNS_DROPPED"]]);
  expect([picked.statistic[0], picked.warnings[0].message]).toEqual([
    expect.closeTo(-own.statistic[0], 6),
    expect.stringContaining('"well" in state'),
  ]);
});

test("p-values keep the names of their tests, and doubtful ones are pointed out", async () => {
  const result = await adjustP({
    p: file(["roi,side,kept,Pr(>|t|),pOld", "1,left,true,.000,1", "1,right,false,NA,1", "2,left,true,0.2,1"]),
  });
  expect(result.variables.rows.map(({ variable, p }) => [variable, p]).slice(1)).toEqual([
    ["1 right", null],
    ["2 left", 0.2],
  ]);
  expect(codes(result)).toEqual(["COLUMN_CHOSEN", "LOCATIONS_DROPPED", "ZERO_P"]);
  expect([...(await adjustP({ p: "0.01,0.04" })).pBonferroni]).toEqual([0.02, 0.08]);
  await expectRefusal(
    adjustP({ p: file(["test,p", "a,0.5", "b,0.001**"]) }),
    "INVALID_DATA",
    /line 3 holds "0.001\*\*"/,
  );
  await expectRefusal(adjustP({ p: file(["0,01", "0,5"]) }), "INVALID_DATA", /decimal commas/);
});
