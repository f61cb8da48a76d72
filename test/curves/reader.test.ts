import { expect, test } from "vitest";
import { readCurves } from "../../ts/analyses/curves/curve-data.ts";
import { Inputs } from "../../ts/io/inputs.ts";
import { expectRefusal } from "../support/environment.ts";

const file = (lines, name = "fa.csv") => new File([lines.join("\n")], name);

async function read(options, needs = {}) {
  const inputs = new Inputs();
  const { sets, ids, column } = await readCurves(options, inputs, needs);
  const plain = sets.map(({ name, grid, values }) => ({ name, grid: [...grid], values: [...values] }));
  return { sets: plain, ids, column, warnings: inputs.warnings().map(({ code }) => code) };
}

const VALUES = [5, 1, 7, 2, 9, 4, 8, Number.NaN, 3, 6, 2, 5];
const WIDE = ["id,fa_0,fa_1,fa_2.5,fa_4", "a,5,1,7,2", "b,9,4,8,NA", "c,3,6,2,5"];
const TURNED = ["arc_length,a,b,c", "0,5,9,3", "1,1,4,6", "2.5,7,8,2", "4,2,,5"];
const LONG = ["a", "b", "c"].flatMap((id, i) =>
  [0, 1, 2.5, 4].map((node, m) => `${id},CST,${node},${VALUES[4 * i + m]},${30 + i}`),
);
const HEADER = "subjectID,tractID,nodeID,fa,age";

test.each([
  ["wide", { data: file(WIDE) }],
  ["wide, columns in any order", { data: file(["fa_4;id;fa_0;fa_2.5;fa_1", "2;a;5;7;1", ";b;9;8;4", "5;c;3;2;6"]) }],
  ["node by subject", { data: file(TURNED), transpose: true }],
  ["node by subject, falling", { data: file([TURNED[0], ...TURNED.slice(1).reverse()]), transpose: true }],
  ["node by subject, with numbers for IDs", { data: file(TURNED.with(0, "arc,12,3,7")), transpose: true }],
  ["node by subject, no header", { data: file(TURNED.slice(1)), transpose: true }],
  ["long", { data: file([HEADER, ...LONG]) }],
  ["long, with a row left out", { data: file([HEADER, ...LONG.filter((row) => !row.includes("NaN"))]) }],
  ["long, with an index", { data: file([`,${HEADER}`, ...LONG.map((row, i) => `${i},${row}`)]) }],
  ["rows", { data: [0, 4, 8].map((at) => VALUES.slice(at, at + 4)), grid: [0, 1, 2.5, 4] }],
])("reads %s", async (_, options) => {
  const { sets, warnings } = await read(options);
  expect(sets).toMatchObject([{ grid: [0, 1, 2.5, 4], values: VALUES }]);
  expect(warnings).toContain("MISSING_NODES");
});

test("joins files and covariates by ID, and counts those who are dropped", async () => {
  const data = [file(TURNED), file(["arc_length,c,a,b", "0,1,2,3", "7,4,5,6"], "md.csv")];
  const covariates = file(["subject,age", "c,3", "b,2", "a,1"]);
  const options = { data, transpose: true, covariates, id: "subject", dropIncomplete: true };
  const { sets, ids, column, warnings } = await read(options, { columns: ["age"] });
  expect(sets[1]).toEqual({ name: "md", grid: [0, 7], values: [2, 5, 1, 4] });
  expect([ids, column("age").cells, warnings]).toEqual([["a", "c"], [1, 3], ["ROWS_DROPPED"]]);
  await expectRefusal(read(options, { oneGrid: true }), "SIZE_MISMATCH", /share their nodes/);
});

test("finds bundles, with R's names too, and picks among them", async () => {
  const header = "id,visit,AF_L_01,AF_L_02,AF_L_03,cc.1,cc.2,cc.10";
  const data = file([header, "1,1,1,2,3,4,5,6", "1,2,0,0,0,0,0,0", "2,1,2,3,4,5,6,7"]);
  const all = await read({ data, subset: "visit=1" });
  expect(all.sets.map(({ name, grid }) => [name, ...grid])).toEqual([
    ["AF_L", 1, 2, 3],
    ["cc", 1, 2, 10],
  ]);
  const { sets, warnings } = await read({ data, tracts: "af*" });
  expect([sets.length, warnings]).toEqual([1, ["REPEATED_SUBJECTS"]]);
});

test("a long table holds covariates, tracts and measures", async () => {
  const rows = [...LONG, ...LONG.slice(0, 8).map((row) => row.replace("CST", "ARC"))];
  const data = file([`${HEADER},md`, ...rows.map((row, i) => `${row},${i % 5}`).reverse()]);
  const { sets, ids, column } = await read({ data }, { columns: ["age"], keepsAbsent: true });
  expect(sets.map(({ name }) => name)).toEqual(["ARC fa", "CST fa", "ARC md", "CST md"]);
  expect([ids, column("age").cells]).toEqual([
    ["b", "a", "c"],
    [31, 30, 32],
  ]);
  expect((await read({ data, columns: "md" })).ids).toEqual(["b", "a"]);
});

test.each([
  [{ data: file(TURNED) }, /Set `transpose`/],
  [{ data: file(TURNED.with(2, "0,1,4,6")), transpose: true }, /same position, 0/],
  [{ data: file(TURNED.with(2, "3,1,4,6")), transpose: true }, /not in order/],
  [{ data: file(TURNED.with(2, ",1,4,6")), transpose: true }, /line 3 has no finite position/],
  [{ data: file(TURNED.with(2, "(1),1,4,6")), transpose: true }, /line 3 holds/],
  [{ data: file(WIDE.with(0, "id,fa_0,fa_1,fa_01,fa_4")) }, /"fa_1" and "fa_01"/],
  [{ data: file([HEADER, ...LONG, LONG[1]]) }, /line 3 and line 14/],
  [{ data: file(WIDE.with(1, "a,5,x,7,2")) }, /"x"|fa_1/],
])("refuses %#", (options, message) => expectRefusal(read(options), "INVALID_DATA", message));
