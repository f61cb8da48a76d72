import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ale, convertFoci, readResult } from "voxstat";
import { expectClose, expectRefusal, ROOT, scratchFolders, voxstat } from "../support/environment.ts";

const folder = scratchFolders();
const file = (text, name = "foci.txt") => new File([text], name);
const points = ({ foci }) => foci.rows.map(({ x, y, z }) => [x, y, z]);
const SLEUTH =
  "// Reference=MNI\n// Ünal, 2011: A > B\n// Subjects=12\n1.5\t-2\t3\n4\t5\t6\n\n// Ünal, 2011: A > B\n// Subjects=20\n7\t8\t9\n";

test.each([
  ["as it is", SLEUTH],
  ["with mixed line ends and trailing tabs", SLEUTH.replaceAll("\n", "\t\t\r\n").replace("\r\n", "\r")],
  ["with no blank lines, or twice as many", SLEUTH.replace("\n\n", "\n").replace("12\n", "12\n\n")],
  [
    "with spaces, commas and typeset minus signs",
    SLEUTH.replace("1.5\t-2\t3", " 1.5,  −2, 3").replace("4\t5\t6", "4 5   6"),
  ],
  [
    "from a German spreadsheet",
    SLEUTH.replaceAll("\t", ";")
      .replace("1.5", "1,5")
      .replace(/^(\/\/.*)$/gm, '"$1";;'),
  ],
  [
    "with a title, a single slash and names over two lines",
    `My review\n${SLEUTH.replace("// Ünal, 2011: ", "/Ünal, 2011\n//").replace("// Ünal, 2011: A > B", '"// Ünal, 2011: A\n> B"')}`,
  ],
  ["in UTF-16", Buffer.from(`\ufeff${SLEUTH.replace("Subjects=12", "subjects = 12")}`, "utf16le")],
])("Sleuth text reads %s", async (_, text) => {
  const ours = await convertFoci({ foci: file(text) });
  expect(ours.sleuth.text).toBe(SLEUTH);
  expect(ours.studies.rows[1]).toEqual({
    study: "Ünal, 2011: A > B (2)",
    subjects: 20,
    publication: "Ünal, 2011",
    year: 2011,
  });
});

test.each([
  [SLEUTH.replace("4\t5\t6", "4\t5"), "INVALID_FILE", /foci.txt: line 5 holds "4\t5"/],
  [SLEUTH.replace("4\t5\t6", "4\tNaN\t6"), "INVALID_FILE", /line 5/],
  [SLEUTH.replace("=20", "=many"), "INVALID_FILE", /line 8 gives "many"/],
  [SLEUTH.replace("MNI", "native"), "INVALID_DATA", /\(line 2\) has foci in the unknown space "native"/],
  ["study,x,y,z\na,1,2,3\na,1,,3\n", "INVALID_DATA", /line 3 holds no number in "y"/],
  ["name_of,x,y,z\na,1,2,3\n", "INVALID_DATA", /which experiment/],
  ["study,a,b,c\na,1,2,3\n", "INVALID_DATA", /no columns x, y and z/],
  ['{"studies": [{"analyses": [{"points": [{"coordinates": [1, 2]}]}]}]}', "INVALID_FILE", /focus 1 of/],
  ['{\n"studies": [}', "INVALID_FILE", /not valid JSON/],
])("%j is refused", (text, code, message) => expectRefusal(convertFoci({ foci: file(text) }), code, message));

test.each([
  ["lancaster", [8.0407, -22.429, 29.1475]],
  ["lancasterSpm", [7.8313, -23.0597, 29.2506]],
  ["brett", [9.9, -17.996, 28.537]],
])("%s converts both ways", async (transform, expected) => {
  const foci = [
    { study: 1, x: 10, y: -20, z: 30 },
    { study: 1, x: -10, y: 40, z: -30 },
  ];
  const there = await convertFoci({ foci, to: "talairach", transform });
  expectClose(points(there)[0], expected, 1e-9);
  for (const written of [there.foci, there.nimads, JSON.parse(there.nimads.text), there.sleuth])
    expectClose(points(await convertFoci({ foci: written, transform })).flat(), [10, -20, 30, -10, 40, -30], 1e-4);
});

test("tables name their experiments, sizes and spaces in several ways, and take covariates", async () => {
  const table = file(
    "Publication;Contrast;N;MNI X;MNI Y;MNI Z\nLee;A>B;12;1;2;3\n;;;4;5;6\nKim;A>B;9;7;8;9\nKim;none;9;;;\n",
    "foci.csv",
  );
  const covariates = [
    { publication: "Kim", age: 30 },
    { publication: "Lee", age: 40 },
  ];
  const ours = await convertFoci({ foci: table, covariates });
  expect(ours.studies.rows.map(({ subjects, age }) => [subjects, age])).toEqual([
    [12, 40],
    [9, 30],
    [9, 30],
  ]);
  expect(ours.foci.rows.map(({ study }) => study)).toEqual(["A>B", "A>B", "A>B (2)", "none"]);
  const mixed = file("id,x,y,z,n\na,1,2,3,10\na,4,5,6,11\n");
  await expectRefusal(ale({ foci: mixed }), "INVALID_DATA", /line 3 gives the experiment "a" a second "subjects"/);
  await expectRefusal(
    convertFoci({ foci: table, covariates: [{ study: "Wu", age: 1 }] }),
    "INVALID_DATA",
    /none of its "study"/,
  );
});

test("the command writes every format, and each reads back", async () => {
  const [out, given] = [folder(), ["memory", "language"].map((name) => join(ROOT, `examples/${name}.txt`))];
  expect(voxstat(["convert-foci", "--foci", given[0], "--foci", given[1], "--out", out]).status).toBe(0);
  const result = await readResult(out);
  expect(result.sleuth).toEqual({ kind: "text", ending: "txt", text: readFileSync(join(out, "sleuth.txt"), "utf8") });
  for (const name of ["sleuth.txt", "nimads.json", "foci.tsv"])
    expect((await convertFoci({ foci: join(out, name) })).sleuth).toEqual(result.sleuth);
  expect((await convertFoci({ foci: given, group: "file", levels: "memory" })).studies.rows).toHaveLength(40);
});

test("columns are known by their usual names, and doubtful input is said to be", async () => {
  const foci = file(
    "author,contrast,Coordinate space,x,y,z\nLee,faces,TAL,40,20,30\nKim,faces,MNI,1,2,3\n",
    "foci.csv",
  );
  const ours = await convertFoci({ foci });
  expect(ours.foci.rows.map(({ x }) => Math.round(x))).toEqual([44, 1]);
  const named = await convertFoci({
    foci: file("study,x,y,z\na,1,2,3\nb,1,2,4\n"),
    covariates: [
      { label: "b", age: 2 },
      { label: "a", age: 1 },
    ],
  });
  expect(named.studies.rows.map(({ age }) => age)).toEqual([1, 2]);
  const codes = async (options) => (await convertFoci(options)).warnings.map(({ code }) => code);
  expect(await codes({ foci: file(SLEUTH), covariates: [{ age: 1 }, { age: 2 }] })).toEqual(["JOINED_BY_ORDER"]);
  expect(await codes({ foci: [file(SLEUTH), file(SLEUTH, "again.txt")] })).toEqual(["REPEATED_EXPERIMENTS"]);
  expect(await codes({ foci: file(SLEUTH.replace("4\t", "// left\n4\t")) })).toEqual(["SIZES_MISSING"]);
  await expectRefusal(
    convertFoci({ foci: file("study,x,y,z\na,1,2,3\nTotal,1,2,3\n") }),
    "INVALID_DATA",
    /line 3 is a summary/,
  );
  await expectRefusal(
    convertFoci({ foci: file("id,x,y,z,n\na,1,2,3,10\na,4,5,6,11\n") }),
    "INVALID_DATA",
    /a second "subjects"/,
  );
});
