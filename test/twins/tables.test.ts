import { join } from "node:path";
import { expect, test } from "vitest";
import { twinAce, writeImage } from "voxstat";
import { range } from "../support/algebra.ts";
import { expectClose, expectRefusal, scratchFolders } from "../support/environment.ts";
import { twinStudy } from "../support/reference-twins.ts";

const folder = scratchFolders();
const study = twinStudy(1, 20, 2);
const LONG = study.covariates.map((row, i) => ({ ...row, y: study.data[i][1] }));
const tableOf = (rows) => ({ kind: "table", columns: Object.keys(rows[0]), rows });
const fit = (rows, options = {}) => twinAce({ data: tableOf(rows), formula: "~ age", ...options });
const recoded = (mz, dz) => LONG.map((row) => ({ ...row, zygosity: row.zygosity === "MZ" ? mz : dz }));
const changed = (at, change) => LONG.with(at, { ...LONG[at], ...change });
const pairs = (describe) => range(20).map((i) => describe(LONG[2 * i], LONG[2 * i + 1], i));
const { logLikelihood } = await fit(LONG);
const expectSame = async (result) => expectClose((await result).logLikelihood, logLikelihood, 1e-10);

test("understands spellings of zygosity, and declared numbers", async () => {
  for (const [mz, dz] of [
    ["mz", "dz"],
    ["MZFF", "DZOS"],
    ["Monozygotic", "fraternal"],
    ["MZ_m", "DOS"],
  ])
    await expectSame(fit(recoded(mz, dz)));
  await expectSame(fit(recoded(2, 1), { mz: 2, dz: 1 }));
  await expectSame(fit(changed(0, { zygosity: null })));
  await expectSame(fit(changed(0, { zygosity: "mzff" })));
});

test("reads a row per pair", async () => {
  const plain = pairs((a, b) => ({ zygosity: a.zygosity, site: 3, age1: a.age, age2: b.age, y1: a.y, y2: b.y }));
  await expectSame(fit(plain));
  expect((await fit(plain)).warnings.map(({ code }) => code)).toEqual(["ROW_PER_PAIR"]);
  await expectSame(fit(plain, { columns: ["y1", "y2"] }));
  const lettered = pairs((a, b) => ({ zygosity: a.zygosity, age_a: a.age, age_b: b.age, y_a: a.y, y_b: b.y }));
  await expectSame(fit(lettered, { suffixes: ["_a", "_b"] }));
  const covariates = pairs((a, b) => ({
    family: a.family,
    zygosity: a.zygosity,
    age_T1: a.age,
    age_T2: b.age,
  })).reverse();
  await expectSame(
    fit(
      pairs((a, b) => ({ family: a.family, y_T1: a.y, y_T2: b.y })),
      { covariates },
    ),
  );
  const named = pairs((a, b, i) => ({
    zygosity: a.zygosity,
    subject1: `s${2 * i}`,
    subject2: `s${2 * i + 1}`,
    age1: a.age,
    age2: b.age,
  }));
  await expectSame(
    fit(LONG.map(({ y }, i) => ({ subject: `s${i}`, y })).reverse(), { covariates: named, id: "subject" }),
  );
});

test("finds each twin's file by its ID", async () => {
  const [at, affine] = [folder(), range(4).map((i) => range(4).map((j) => Number(i === j)))];
  const files = range(40).map((i) => join(at, `sub-${i}_fa.nii`));
  for (const [i, file] of files.entries())
    await writeImage({ kind: "image", shape: [2, 1, 1], affine, data: Float32Array.from(study.data[i]) }, file);
  const covariates = LONG.map((row, i) => ({ ...row, subject: `sub-${i}` }));
  const options = { data: files.toSorted(), covariates, id: "subject", formula: "~ age" };
  expectClose([(await twinAce(options)).logLikelihood.data[1]], logLikelihood, 1e-6);
  await expectRefusal(
    twinAce({ ...options, covariates: covariates.slice(1) }),
    "SIZE_MISMATCH",
    /no "subject" is in the name/,
  );
  await writeImage({ kind: "image", shape: [1, 2, 1], affine, data: Float32Array.of(1, 2) }, files[5]);
  await expect(twinAce(options)).rejects.toThrow(/sub-5_fa/);
});

test("counts every twin that it drops", async () => {
  const rows = changed(0, { age: null })
    .with(2, { ...LONG[2], y: null })
    .with(5, { ...LONG[5], family: null });
  const result = await fit(rows);
  expect(result).toMatchObject({ subjects: 37, singletons: 3 });
  expect(result.warnings[0].message).toMatch(/1 lack a value of family.*1 lack a value of age.*1 have no data/);
  const paired = await fit(rows, { completePairs: true });
  expect([paired.subjects, paired.warnings[1].code]).toEqual([34, "SINGLETONS_DROPPED"]);
});

test.each([
  ["one zygosity", recoded("MZ", "MZ"), {}, "INVALID_DESIGN", /0 complete DZ pairs/],
  ["triplets", changed(4, { family: 0 }), {}, "INVALID_DATA", /family 0 has 3 members/],
  ["a pair of two kinds", changed(0, { zygosity: "DZ" }), {}, "INVALID_DATA", /family 0 differ in zygosity/],
  ["undeclared numbers", recoded(1, 2), {}, "INVALID_DATA", /undeclared zygosity codes 1, 2/],
  ["a code of both kinds", recoded(1, 2), { mz: 1, dz: [1, 2] }, "INVALID_OPTION", /both/],
  ["a missing column", LONG, { family: "famly" }, "INVALID_OPTION", /no column "famly"/],
  [
    "a rank-deficient design",
    LONG.map((row) => ({ ...row, months: 12 * row.age })),
    { formula: "~ age + months" },
    "INVALID_DESIGN",
    /"months"/,
  ],
  ["constant data", LONG.map((row) => ({ ...row, y: 2 })), {}, "INVALID_DATA", /No location can be fitted/],
])("refuses %s", (_, rows, options, code, message) => expectRefusal(fit(rows, options), code, message));
