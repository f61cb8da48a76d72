import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { permutationGlm } from "voxstat";
import R from "../fixtures/splines.json";
import { range } from "../support/algebra.ts";
import { expectClose, expectRefusal, ROOT } from "../support/environment.ts";

const csv = (...lines) => new File([lines.join("\n")], "t.csv");
const run = (options) => permutationGlm({ shuffles: 50, ...options });
const statistic = async (options) => (await run(options)).contrasts[0].statistic;
const Y = [1, 2, 1.5, 2.2, 5, 6, 5.5, 7];
const groupOf = (i) => (i < 4 ? "A" : "B");
const withGroups = (header, cells) => csv(`g,${header}`, ...Y.map((y, i) => `${groupOf(i)},${cells(y, i)}`));

describe("tables in different orders are joined", () => {
  const covariates = (name, id) => csv(`${name},g`, ...[0, 4, 1, 5, 2, 6, 3, 7].map((i) => `${id(i)},${groupOf(i)}`));
  const word = (i) => `s${i}`;
  const expectJoined = async (options) =>
    expect(await statistic({ ...options, group: "g" })).toEqual(
      await statistic({ data: withGroups("y", String), group: "g" }),
    );

  test.each([
    ["name", "name", word],
    ["", "", word],
    ["lh.aparc.thickness", "participant_id", word],
    ["scan_id", "scan_id", String],
  ])("by %j and %j", (own, theirs, id) =>
    expectJoined({ data: csv(`${own},y`, ...Y.map((y, i) => `${id(i)},${y}`)), covariates: covariates(theirs, id) }),
  );

  test("by a transposed header", () =>
    expectJoined({
      data: csv(`gene,${range(8).map(word)}`, `y,${Y}`),
      transpose: true,
      covariates: covariates("sample", word),
    }));
});

test("a subject with no data is left out, not every variable", async () => {
  const result = await run({ data: withGroups("y,z", (y, i) => (i === 2 ? "NA," : `${y},${y * y}`)), group: "g" });
  expect(result).toMatchObject({ subjects: 7, locations: 2 });
  expect(result.warnings[0].message).toMatch(/1 have no data \(line 4\)/);
});

test("a name may have spaces for underscores", async () =>
  expect((await run({ data: withGroups("y,body mass", (y, i) => `${y},${i % 3}`), test: "body_mass" })).locations).toBe(
    1,
  ));

describe("on a skewed variable", () => {
  const rows = range(200).map((i) => ({
    x: Math.exp(3 * Math.sin(i * i)),
    z: 2 + Math.cos(i),
    y: Math.cos(7.7 * i) + (i % 3),
  }));
  const data = { kind: "table", columns: ["x", "z", "y"], rows };

  test.each(R.splines)("ns(x, %d) agrees with R", async (df, F) => {
    const [value] = await statistic({ data, formula: `y ~ ns(x, ${df})`, test: "x" });
    expectClose([df === 1 ? value ** 2 : value], [F], 1e-9);
  });

  test("a product with no intercept agrees with R", async () =>
    expectClose(await statistic({ data, formula: "y ~ 0 + x * z", test: "x:z" }), [R.product], 1e-9));
});

const model = { data: join(ROOT, "examples/designs/unequal.csv"), formula: "~ group + age + sex" };

test("blocks that are the compared groups get sign flips", async () => {
  const { shuffles } = await run({ ...model, test: "group", blocks: "group", varianceGroups: "auto" });
  expect(shuffles).toMatchObject({ by: "flip", possible: 4096 });
});

test.each([
  [{ ...model, test: ["group", "age"], tail: "upper" }, "INVALID_OPTION", /F test, which has no direction/],
  [{ ...model, group: "group", fTests: [[1]] }, "INVALID_OPTION", /`fTests` needs `contrasts`/],
  [{ ...model, oneSample: true, demean: true }, "INVALID_OPTION", /would remove the tested mean/],
  [{ data: withGroups("y,z", (y) => `${y},${y}%`), group: "g" }, "INVALID_DATA", /line 2 holds "1%"/],
  [{ data: csv("id,y", "a,1", "b,2", "c,4", "Total,7"), oneSample: true }, "INVALID_DATA", /line 5 is a summary/],
])("refusal %#: $2", (options, code, message) => expectRefusal(run(options), code, message));
