// The charts, read back through their own axes, and the numbers that the viewer gets.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { permutationGlm, writeResult } from "voxstat";
import { chart } from "../../ts/report/kit/chart.ts";
import { packP, packValue, unpackP, unpackValue } from "../../ts/report/packed.ts";
import { range } from "../support/algebra.ts";
import { expectClose, scratchFolders } from "../support/environment.ts";
import { noiseRows } from "../support/meshes.ts";

const scratch = scratchFolders();
const AXES = { x: { label: "Age" }, y: { label: "Height" }, caption: "A chart" };
const HOSTILE = `"></svg><script>'`;

const drawn = async (content) => parseHTML((await chart(content)).text).document.querySelector("figure");
const marks = (figure, name) => [...figure.querySelectorAll(`[aria-label="${name}"] > *`)];
const numbers = (text) => text.match(/-?[\d.]+/g).map(Number);

/** From pixels to values, by the first and last tick labels. */
function reader(figure, axis) {
  const ticks = marks(figure, `${"xy"[axis]}-axis tick label`).map((tick) => [
    numbers(tick.getAttribute("transform"))[axis],
    Number(tick.textContent.replaceAll(",", "")),
  ]);
  const [[from, low], [to, high]] = [ticks[0], ticks.at(-1)];
  return (pixel) => low + ((pixel - from) * (high - low)) / (to - from);
}

function pointsOf(figure, path) {
  const readers = [reader(figure, 0), reader(figure, 1)];
  return numbers(path.getAttribute("d")).map((pixel, i) => readers[i % 2](pixel));
}

test("a histogram counts every finite value, and marks stand at their values", async () => {
  const values = Float64Array.of(1, 1, 1, 2, 5, 5, Number.NaN);
  const figure = await drawn({ type: "histogram", values, caption: "", marks: [{ value: 4, label: "threshold" }] });
  const heights = marks(figure, "rect").map((bar) => Number(bar.getAttribute("height")));
  expectClose(
    heights.map((height) => height / heights[1]),
    [3, 1, 2],
    1e-6,
  );
  const rule = marks(figure, "rule").at(-1);
  expect(reader(figure, 0)(Number(rule.getAttribute("x1")))).toBeCloseTo(4);
  expect(figure.textContent).toContain("threshold 4");
});

test("a curve runs from left to right inside its band, and a missing value leaves a gap", async () => {
  const band = { lower: [4, 0, 2], upper: [7, 3, 5] };
  const curves = [
    { x: [3, 1, 2], y: [6, 1, 4], band },
    { x: range(5), y: [1, 2, Number.NaN, 2, 1] },
  ];
  const figure = await drawn({ type: "curves", curves, ...AXES });
  const [whole, broken] = marks(figure, "line");
  expectClose(pointsOf(figure, whole), [1, 1, 2, 4, 3, 6], 1e-3);
  expectClose(pointsOf(figure, marks(figure, "area")[0]), [1, 3, 2, 5, 3, 7, 3, 4, 2, 2, 1, 0], 1e-3);
  expect(broken.getAttribute("d").match(/M/g)).toHaveLength(2);
});

test("long traces are thinned, but keep a single spike", async () => {
  const chains = noiseRows(1, 2, 50_000);
  chains[1][31_234] = 40;
  const figure = await drawn({ type: "traces", chains, label: "mean", caption: "" });
  const points = pointsOf(figure, marks(figure, "line")[1]);
  expect(points.length).toBeLessThan(2000);
  const spike = points.findIndex((value, i) => i % 2 === 1 && value > 30);
  expectClose(points.slice(spike - 1, spike + 1), [31_234, 40], 1e-3);
});

test("a scatter parts the highlighted points from the others", async () => {
  const points = { x: [1, 2, 3, 4], y: [5, 3, Number.NaN, 8], highlight: [0, 1, 0, 0] };
  const figure = await drawn({ type: "scatter", points, diagonal: true, ...AXES });
  expectClose(
    marks(figure, "line").flatMap((path) => pointsOf(figure, path)),
    [1, 1, 4, 4, 1, 5, 4, 8, 2, 3],
    1e-3,
  );
});

test("a matrix has a pixel per cell, whose hue is its sign and whose opacity is its size", async () => {
  const names = { rows: ["a", "b"], columns: ["c", "d", "e"] };
  const figure = await drawn({ type: "matrix", values: [5, 0, -1, 2, -5, 3], ...names, scale: "r", caption: "" });
  const png = Buffer.from(figure.querySelector("image").getAttribute("href").split(",")[1], "base64");
  const bytes = [...inflateSync(png.subarray(41))].filter((_, i) => i % 13 > 0);
  const cells = range(6).map((i) => (Math.sign(bytes[4 * i] - bytes[4 * i + 2]) * bytes[4 * i + 3]) / 51);
  expect(cells).toEqual([5, 0, -1, 2, -5, 3]);
  expect(marks(figure, "y-axis tick label").map((tick) => tick.textContent)).toEqual(names.rows);
});

const axis = { label: HOSTILE, marks: [{ value: Infinity, label: HOSTILE }] };
test.each([
  { type: "histogram", values: new Float64Array(), marks: axis.marks },
  { type: "curves", curves: [{ label: HOSTILE, x: [], y: [] }], x: axis, y: axis },
  { type: "traces", chains: [[1, 1]], label: HOSTILE },
  { type: "scatter", points: { x: [1], y: [0] }, x: axis, y: { label: "", names: [HOSTILE] } },
  { type: "matrix", values: [0], rows: [HOSTILE], columns: [HOSTILE], scale: HOSTILE },
])("$type: names stay text, and next to no data still draw", async (content) => {
  const figure = await drawn({ ...content, caption: HOSTILE });
  expect(figure.querySelectorAll("script")).toHaveLength(0);
  expect(figure.querySelector("svg").textContent).toContain(HOSTILE);
  expect(figure.innerHTML).not.toContain("NaN");
});

test.each([
  ["numbers", ["1.5", "2", "10"], (t) => [1.5, t[0], 2, t[1], 10, t[2]]],
  ["words", ["a", "b", "c"]],
])("a table whose names are %s gets a chart with its threshold, and no script", async (_, names, expected) => {
  const [folder, rows] = [scratch(), noiseRows(4, 10, 3)];
  const data = new TextEncoder().encode([["id", ...names], ...rows.map((row, i) => [`s${i}`, ...row])].join("\n"));
  const result = await permutationGlm({ data, oneSample: true, shuffles: 100 });
  await writeResult(result, folder);
  const { document } = parseHTML(readFileSync(join(folder, "report.html"), "utf8"));
  const [figure, { statistic, pointwise }] = [document.querySelector("figure"), result.contrasts[0]];
  expect(document.querySelectorAll("script")).toHaveLength(0);
  const along = expected ? 1 : 0;
  const rule = Number(marks(figure, "rule")[0].getAttribute(`${"xy"[along]}1`));
  expect(reader(figure, along)(rule)).toBeCloseTo(pointwise.threshold, 2);
  if (expected) expectClose(pointsOf(figure, marks(figure, "line")[0]), expected(statistic), 1e-3);
  else expect(marks(figure, "y-axis tick label").map((tick) => tick.textContent)).toEqual(names);
});

test("a packed p passes a round level exactly if p does, and values keep three digits", () => {
  const levels = [1e-4, 0.001, 0.002, 0.01, 0.025, 0.05, 0.1, 0.5, 1];
  for (const shuffles of [997, 10_000]) {
    const all = range(shuffles).map((i) => (i + 1) / shuffles);
    for (const level of levels)
      expect(all.filter((p) => packP(Math.fround(p)) >= packP(level))).toEqual(all.filter((p) => p <= level));
  }
  expectClose(
    [1, 0.0123401, 3e-40].map((p) => unpackP(packP(p))),
    [1, 0.0124, 3e-40],
    1e-12,
    0,
  );
  expectClose(
    [-2.5, 0.8, 100].map((value) => unpackValue(packValue(value, 100), 100)),
    [-2.5, 0.8, 100],
    5e-4,
    0,
  );
});
