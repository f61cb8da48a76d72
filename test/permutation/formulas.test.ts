import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { familyBlocks, permutationGlm, readResult, readTable } from "voxstat";
import R from "../fixtures/formulas.json";
import { range } from "../support/algebra.ts";
import {
  expectClose,
  expectRefusal,
  noReferenceData,
  ROOT,
  reference,
  scratchFolders,
  voxstat,
} from "../support/environment.ts";
import { labels } from "../support/studies.ts";

const scratch = scratchFolders();
const csv = (name, ...lines) => new File([lines.join("\n")], name);
const run = (options) => permutationGlm({ shuffles: 100, ...options });
const table = { kind: "table", columns: ["a", "b", "age", "y"], rows: R.rows };

test.each(R.tests)("%s agrees with R", async (model, F) => {
  const [formula, term] = model.split(" | ");
  const [{ type, statistic }] = (await run({ data: table, formula: `y ${formula}`, test: term })).contrasts;
  expectClose([type === "F" ? statistic[0] : statistic[0] ** 2], [F], 1e-9);
});

test("a factor is its second level minus its first, two-sided, unless `reference` says otherwise", async () => {
  const [own] = (await run({ data: table, group: "A", levels: ["y", "x"], columns: "y" })).contrasts;
  const [turned] = (await run({ data: table, group: "a", levels: ["x", "y"], reference: "a=y", columns: "y" }))
    .contrasts;
  expect([own.name, own.tail, own.df, turned.name]).toEqual(["a: y − x", "both", 18, "a: x − y"]);
  expect(own.statistic[0]).toBeGreaterThan(0);
  expect(turned.statistic[0]).toBeCloseTo(-own.statistic[0], 12);
});

describe("joins", () => {
  const data = csv(
    "d.csv",
    "ID,cca_1,cca_2,other,note",
    "s1,1,9,2,a",
    "s2,3,7,1,b",
    "s3,2,8,5,c",
    "s4,7,1,3,d",
    "s5,9,4,4,e",
  );
  const covariates = csv("c.tsv", "id\tx", "s5\t5", "s9\t0", "s3\tn/a", "s1\t1", "s4\t3", "s2\t2");
  const expected = async () =>
    (
      await run({
        data: [
          [1, 9],
          [3, 7],
          [7, 1],
          [9, 4],
        ],
        design: [1, 2, 3, 5].map((x) => [1, x]),
        contrasts: [0, 1],
      })
    ).contrasts[0].statistic;

  test("by a shared ID, counting the rows that are dropped", async () => {
    const { contrasts, warnings, variables } = await run({ data, covariates, test: "x", columns: "CCA_*" });
    expectClose(contrasts[0].statistic, await expected(), 1e-12);
    expect(variables.rows.map(({ variable, statistic }) => [variable, statistic])).toEqual(
      [0, 1].map((i) => [`cca_${i + 1}`, contrasts[0].statistic[i]]),
    );
    expect(warnings.map(({ message }) => message).join()).toMatch(
      /1 of 6 rows have no data .* s9.*1 lack a value of x \(line 4\)/,
    );
  });

  test.each([
    ["", "Name"],
    ["Measure:volume", "participant_id"],
    ["scan", "scan"],
  ])("by the labels in %j and %j", async (own, theirs) => {
    const [data, covariates] = [
      csv("d.csv", `${own},a,b`, "p,1,9", "q,3,7", "r,7,1", "s,9,4"),
      csv("c.csv", `${theirs},x`, "s,5", "p,1", "r,3", "q,2"),
    ];
    expectClose((await run({ data, covariates, test: "x" })).contrasts[0].statistic, await expected(), 1e-12);
  });

  test("doubtful levels, and numbers with units, give warnings", async () => {
    const data = csv("d.csv", "g,y,share", "a,1,5 mm", "a,2,6 mm", "a.,4,7 mm", "b,3,8 mm", "b,7,9 mm", "b,5,1 mm");
    expect((await run({ data, group: "g" })).warnings.map(({ code }) => code)).toEqual([
      "DOUBTFUL_LEVELS",
      "COLUMNS_DROPPED",
    ]);
  });

  test("of a transposed table", async () => {
    const turned = csv("t.csv", "region,s1,s2,s4,s5", "left,1,3,7,9", "right,9,7,1,4");
    const { contrasts, variables } = await run({ data: turned, transpose: true, covariates, test: "x" });
    expectClose(contrasts[0].statistic, await expected(), 1e-12);
    expect(variables.rows[1].variable).toBe("right");
  });

  test("of maps, in order", async () => {
    const image = { shape: [2, 1, 1, 5], data: [1, 9, 3, 7, 2, 8, 7, 1, 9, 4] };
    const { contrasts } = await run({ data: image, covariates: [1, 2, null, 3, 5].map((x) => ({ x })), test: "x" });
    expectClose(contrasts[0].statistic.data, await expected(), 1e-6);
  });

  test.each([
    [{ data, covariates, test: "z", formula: "~ x" }, "INVALID_OPTION", /"z", which is not a term/],
    [{ data: table, formula: "~ agee", test: "agee" }, "INVALID_OPTION", /no column "agee". Did you mean "age"/],
    [
      { data, covariates: csv("c.csv", "id,x", "s1,1", "s2,2", "S3,3"), test: "x" },
      "SIZE_MISMATCH",
      /not in c.csv: s3, s4, s5.*only in c.csv: S3/,
    ],
    [
      { data, covariates: csv("c.csv", "id,x", "s1,1", "s1,2"), test: "x" },
      "INVALID_DATA",
      /line 2 and line 3 have the same ID/,
    ],
    [{ data, covariates: csv("c.csv", "x", "1", "2"), test: "x" }, "SIZE_MISMATCH", /5 rows and c.csv has 2/],
    [
      { data, covariates: csv("c.csv", "x", "1", "2", "3", "four", "5"), test: "x" },
      "INVALID_DATA",
      /c.csv: line 5 holds "four" in the numeric column "x"/,
    ],
    [{ data, covariates: csv("c.csv", "x", "0", "1", "1", "?", "0"), group: "x" }, "INVALID_DATA", /line 5 holds "\?"/],
    [{ data: csv("d.csv", "a,b", "1,2", "2,x", "3,5"), oneSample: true }, "INVALID_DATA", /line 3 holds "x"/],
    [
      { data: csv("d.csv", "1.4,#DIV/0!,2", "1,2,3", "2,4,1", "3,5,2"), oneSample: true },
      "INVALID_DATA",
      /line 1 holds "#DIV/,
    ],
    [{ data: csv("d.csv", "id,a", "s1,2", "s2,4", "Mean,3"), oneSample: true }, "INVALID_DATA", /line 4 is a summary/],
    [
      {
        data: csv("d.csv", "id,t,y", "a,1,2", "a,0,4", "b,1,3", "b,0,1"),
        covariates: csv("c.csv", "id,t", "a,0", "a,1", "b,0", "b,1"),
        test: "t",
      },
      "SIZE_MISMATCH",
      /different orders: "t" is 1 on line 2/,
    ],
    [
      {
        data: ["sub-2_con.txt", "sub-1_con.txt"].map((name, i) => csv(name, `${i},1`)),
        covariates: csv("c.csv", "id,x", "sub-1,0", "sub-2,1"),
        test: "x",
      },
      "SIZE_MISMATCH",
      /file 1 is sub-2_con.txt, but row 1 of c.csv is sub-1/,
    ],
    [{ data: table, group: "a", blocks: "a" }, "INVALID_BLOCKS", /give them as `varianceGroups`/],
    [{ data: table, formula: "~ age +", test: "age" }, "INVALID_OPTION", /its end where a column's name/],
    [{ data: table, formula: "~ exp(age)", test: "age" }, "INVALID_OPTION", /only factor\(\), ns\(\)/],
    [{ data: table, formula: "~ age" }, "INVALID_OPTION", /needs `test`/],
    [{ data: table, group: "a", levels: ["x", "w"] }, "INVALID_OPTION", /no level "w". Its levels are x, y, z/],
    [{ data: table, group: "a", reference: "w" }, "INVALID_OPTION", /not a level/],
    [{ data: table, group: "a", blocks: "agee" }, "INVALID_OPTION", /Did you mean "age"/],
  ])("refusal %#: $2", (options, code, message) => expectRefusal(run(options), code, message));
});

describe("the worked designs equal the paper's matrices", () => {
  const [isPatient, ofSex] = [
    (row) => [Number(row.group === "patient"), Number(row.group !== "patient")],
    (row) => (row.sex === "F" ? 1 : -1),
  ];
  const subjectOf = (row, count) => range(count).map((i) => Number(row.subject === i + 1));
  const twoGroups = (row) => [...isPatient(row), row.age, ofSex(row)];
  const covaried = { formula: "~ group + age + sex", test: "group" };

  test.each([
    [
      "mean",
      { oneSample: true, formula: "~ handedness" },
      (row, mean) => [1, row.handedness - mean],
      { contrasts: [1, 0], tail: "upper" },
      [4096, "flip"],
    ],
    [
      "groups",
      { group: "group", columns: ["insula", "thalamus", "precuneus"] },
      isPatient,
      { contrasts: [1, -1] },
      [924, "permute"],
    ],
    ["groups", covaried, twoGroups, { contrasts: [1, -1, 0, 0] }, [5000, "permute"]],
    [
      "paired",
      { test: "time", reference: "before", blocks: "subject" },
      (row) => [row.time === "after" ? 1 : -1, ...subjectOf(row, 6)],
      { contrasts: [1, 0, 0, 0, 0, 0, 0], blocks: range(12).map((i) => i % 6) },
      [64, "permute"],
    ],
    [
      "unequal",
      { ...covaried, varianceGroups: "group" },
      twoGroups,
      { contrasts: [1, -1, 0, 0], blocks: labels(6, 6), varianceGroups: "auto" },
      [4096, "flip"],
    ],
    [
      "confound",
      { test: "drug", blocks: "sex", varianceGroups: "auto" },
      (row) => [Number(row.drug === "yes"), Number(row.drug === "no"), ofSex(row)],
      { contrasts: [1, -1, 0], blocks: range(12).map((i) => Number(i % 6 < 3)), varianceGroups: "auto" },
      [400, "permute"],
    ],
    [
      "longitudinal",
      {
        formula: "~ age + sex:age + factor(subject)",
        test: "sex:age",
        blocks: "subject",
        blockMode: "whole",
        varianceGroups: "auto",
      },
      (row) => [row.age * (row.sex === "M"), row.age * (row.sex === "F"), ...subjectOf(row, 4)],
      { contrasts: [1, -1, 0, 0, 0, 0], blocks: labels(3, 3, 3, 3), blockMode: "whole", varianceGroups: "auto" },
      [24, "permute"],
    ],
  ])("%s", async (name, stated, rowOf, matrices, shuffles) => {
    const path = join(ROOT, `examples/designs/${name}.csv`);
    const { rows } = await readTable(path);
    const mean = rows.reduce((sum, { handedness }) => sum + handedness / 12, 0);
    const data = rows.map(({ insula, thalamus, precuneus }) => [insula, thalamus, precuneus]);
    const [own] = (await permutationGlm({ data: path, ...stated })).contrasts;
    const [paper] = (
      await permutationGlm({ data, design: rows.map((row) => rowOf(row, mean)), tail: "both", ...matrices })
    ).contrasts;
    expectClose(own.statistic, paper.statistic, 1e-9);
    expect([own.pointwise.pFwe, own.shuffles.run, own.shuffles.by]).toEqual([paper.pointwise.pFwe, ...shuffles]);
  });
});

describe("blocks from columns", () => {
  const sizes = [2, 2, 2, 3, 3];
  const rows = labels(...sizes).map((unit, i) => ({
    unit: `u${unit}`,
    between: unit ** 2,
    within: Math.sin(i),
    y: Math.cos(i * i),
  }));
  const data = { kind: "table", columns: Object.keys(rows[0]), rows };
  const possible = async (options) => (await run({ data, columns: "y", ...options })).shuffles.possible;

  test("an effect between subjects swaps those of equal size, and a mean flips them", async () => {
    expect(await possible({ test: "between", blocks: "unit" })).toBe(6 * 2);
    expect(await possible({ oneSample: true, blocks: "unit" })).toBe(2 ** 5);
  });

  test("an effect within them absorbs what is between", async () => {
    const { design, shuffles, warnings } = await run({
      data,
      formula: "y ~ between + within",
      test: "within",
      blocks: "unit",
    });
    expect([design.columns.length, shuffles.possible, warnings]).toEqual([6, 8 * 36, []]);
  });

  test("families swap both ways", async () => {
    expect(await possible({ test: "within", families: "unit" })).toBe(6 * 8 * 2 * 36);
    expect(await possible({ test: "within", blocks: familyBlocks(rows.map(({ unit }) => unit)) })).toBe(6 * 8 * 2 * 36);
  });

  test("a file of words, with or without a header", async () => {
    for (const header of [[], ["unit"]])
      expect(await possible({ test: "within", blocks: csv("b.txt", ...header, ...rows.map(({ unit }) => unit)) })).toBe(
        8 * 36,
      );
  });
});

describe.skipIf(noReferenceData)("on real data", () => {
  test("a formula on maps equals its design matrix", async () => {
    const at = (name) => reference("emotion-regulation-30", name);
    const maps = { data: at("contrasts.nii.gz"), mask: at("mask.nii.gz"), shuffles: 20 };
    const [own] = (
      await run({
        ...maps,
        covariates: at("covariates.csv"),
        formula: "~ rvlpfc + reappraisal_success",
        test: "reappraisal_success",
      })
    ).contrasts;
    const { rows } = await readTable(at("covariates.csv"));
    const [plain] = (
      await run({ ...maps, design: rows.map((row) => [1, row.rvlpfc, row.reappraisal_success]), contrasts: [0, 0, 1] })
    ).contrasts;
    expectClose(own.statistic.data, plain.statistic.data, 1e-6);
  });

  test("growth curves by sex, with Welch's v", async () => {
    const out = scratch();
    const flags = ["--formula", "~ sex", "--test", "sex", "--variance-groups", "sex", "--out", out];
    const { stdout } = voxstat([
      "permutation-glm",
      "--data",
      reference("growth-weather-curves", "growth.csv"),
      ...flags,
    ]);
    expect(stdout).toMatch(/sex: M − F: v, both tails; 5,000 sign flips.*Significant after correction: 1, /s);
    expect(readFileSync(join(out, "variables.tsv"), "utf8").trim().split("\n")).toHaveLength(32);
    expect((await readResult(out)).variables.rows[30]).toMatchObject({ variable: "18", pFwe: 0.0002 });
  });
});
