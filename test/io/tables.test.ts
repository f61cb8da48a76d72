import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { readTable } from "voxstat";
import { readMatrix } from "../../ts/io/matrix-file.ts";
import { encodeNpy } from "../../ts/io/npy.ts";
import { openSource } from "../../ts/io/source.ts";
import { numberIn } from "../../ts/io/table/cells.ts";
import { expectRefusal } from "../support/environment.ts";

const file = (content) => new File([content], "t.csv");
const CSV = "name,größe,age\nann lee,1.5,NA\nbo,-0.25,40\ncy,2,7\n";
const ROWS = [
  { name: "ann lee", größe: 1.5, age: null },
  { name: "bo", größe: -0.25, age: 40 },
  { name: "cy", größe: 2, age: 7 },
];
const european = (separator) => CSV.replaceAll(",", separator).replaceAll(".", ",");

function workbook() {
  const text = (at, value) => `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const number = (at, value) => `<c r="${at}"><f>1+1</f><v>${value}</v></c>`;
  const rows = [
    text("B1", "A title"),
    `<c r="B2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c>${text("D2", "age")}`,
    ...ROWS.map(
      ({ name, größe, age }, i) =>
        text(`B${i + 3}`, name) + number(`C${i + 3}`, größe) + (age ? number(`D${i + 3}`, age) : ""),
    ),
  ];
  const parts = {
    "xl/workbook.xml": '<workbook><sheets><sheet name="b" r:id="r2"/><sheet name="a" r:id="r1"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels":
      '<Relationships><Relationship Id="r2" Target="worksheets/sheet2.xml"/></Relationships>',
    "xl/sharedStrings.xml": "<sst><si><t>name</t></si><si><r><t>grö</t></r><r><t>ße</t></r></si></sst>",
    "xl/worksheets/sheet2.xml": `<worksheet><sheetData>${rows.map((cells, i) => `<row r="${i + 1}">${cells}</row>`).join("")}</sheetData></worksheet>`,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}

test.each(
  Object.entries({
    plain: CSV,
    gzip: gzipSync(CSV),
    "UTF-16 with tabs": Buffer.from(`\ufeff${CSV.replaceAll(",", "\t").replaceAll("\n", "\r\n")}`, "utf16le"),
    "Windows-1252 with semicolons and decimal commas": Buffer.from(european(";"), "latin1"),
    "spaces, quotes and decimal commas": european("  ").replace("ann lee", '"ann lee"'),
    "all quoted": CSV.replace(/[^,\n]+/g, '"$&"'),
    "stray spaces and blank lines": `\n${CSV.replaceAll(",", " , ").replaceAll("\n", " \n\n")}`,
    "a title and empty rows and columns": `Study 1,,,\n,,,\n${CSV.replaceAll("\n", ",\n")},,,\n`,
    "a title with a comma": `Study, wave two\n${CSV}`,
    "a sep= line and a comment": `sep=|\n# note\n${CSV.replaceAll(",", "|").replace("NA", "")}`,
    xlsx: workbook(),
  }),
)("a table: %s", async (_, content) => expect((await readTable(file(content))).rows).toEqual(ROWS));

test.each([
  ["R's row names", 'x y\n"1" 5 6\n"2" 7 8\n', { "": 1, x: 5, y: 6 }],
  ["no header", "5,6\n7,8", { v1: 5, v2: 6 }],
  ["a line break in quotes", 'a,b\n"x\n""y""",1\nz,2', { a: 'x\n"y"', b: 1 }],
  ["one column of phrases", "site\nNew York\nOslo\n", { site: "New York" }],
  ["an ID too long for a number", "id,x\n12345678901234567891,1\n", { id: "12345678901234567891", x: 1 }],
  ["thousands", 'a,b,c\n"1,234.5","1,234,567",0.5\n', { a: 1234.5, b: 1234567, c: 0.5 }],
  ["European thousands", "a;b;c\n1.234,5;-1\u00a0234;0,5\n", { a: 1234.5, b: -1234, c: 0.5 }],
  ["full-width digits", "a,b\n１．５,2\n", { a: 1.5, b: 2 }],
  ["units below the header", "a,b\nmm,kg\n1,2\n", { a: "mm", b: "kg" }],
  ["npy", encodeNpy(Float32Array.of(3, 4)), { v1: 3 }],
])("the first row with %s", async (_, content, row) => expect((await readTable(file(content))).rows[0]).toEqual(row));

test.each([
  "a,b\n1,0\n-1,2\n",
  ",0,1\n0,1,0\n1,-1,2\n",
  '"","a","b"\n"1",1,0\n"2",-1,2\n',
  "up,1,0\ndown,-1,2\n",
  "My design\n1 0\n-1 2\n",
])("a matrix without its header and row names: %j", async (content) =>
  expect(await readMatrix(await openSource(file(content), ""))).toMatchObject({
    columns: 2,
    values: Float64Array.of(1, 0, -1, 2),
  }),
);

test.each([
  ["a,b\n1,2\n3\n4,5\n", /line 3 has 1 cells, but line 1 has 2/],
  ["a,b\n1,2\n3,4,5\n", /line 3 has 3 cells/],
  ['a,b\n"1,234",2\n', /line 2 holds "1,234", whose comma may mark/],
  ["a;b\n1,5;1.234\n", /decimals or thousands/],
  ['a,b\n"x,2\n3,4\n', /quote on line 2 is never closed/],
  ["age\n1,5\n2,25\n", /If those are decimal commas/],
  ["a,b\n", /nothing below the header/],
])("refused: %j", (content, message) => expectRefusal(readTable(file(content)), "INVALID_FILE", message));

test("a mistyped first row of a matrix is no header", async () =>
  expectRefusal(readMatrix(await openSource(file("1,O\n0,1\n"), "")), "INVALID_FILE", /line 1 holds "O" in column 2/));

test("decimals are rounded as JavaScript rounds them", () => {
  const decimals = fc.stringMatching(/^-?[0-9]{1,9}(\.[0-9]{1,9})?$/);
  const isExact = (text) => Object.is(numberIn(text), Number(text));
  fc.assert(fc.property(decimals, isExact), { seed: 1, numRuns: 2000 });
});
