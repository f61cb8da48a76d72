/** A picture of the design matrix, with its contrasts below. */
import { count, decimal } from "../report/numbers.ts";
import type { DesignPreview } from "../runtime/analysis.ts";
import { element, help } from "./dom.ts";

const MOST_LABELLED_COLUMNS = 14;
const MOST_CONTRASTS = 6;
/** Browsers refuse a taller canvas. */
const MOST_ROWS = 4000;

/** Each column from its least value, pale, to its greatest, dark. */
function picture(all: number[][]): HTMLCanvasElement {
  const rows = all.filter((_, i) => i % Math.ceil(all.length / MOST_ROWS) === 0);
  const [width, height] = [rows[0].length, rows.length];
  const pixels = new ImageData(width, height);
  for (let column = 0; column < width; column++) {
    const values = rows.map((row) => row[column]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    for (const [row, value] of values.entries()) {
      const grey = 235 - 175 * (high > low ? (value - low) / (high - low) : Number(value !== 0));
      pixels.data.set([grey, grey, grey + 8, 255], 4 * (row * width + column));
    }
  }
  const canvas = element("canvas", { width, height, role: "img", ariaLabel: "The design matrix" });
  canvas.getContext("2d")?.putImageData(pixels, 0, 0);
  return canvas;
}

export function designView({ names, design, contrasts }: DesignPreview): HTMLElement[] {
  const tested = contrasts.map(({ name }) => name).filter(Boolean);
  const summary = help(
    `${count(design.length)} rows and ${count(names.length)} columns, darker for larger values.${tested.length > 0 ? ` Tested: ${tested.join("; ")}.` : ""}`,
  );
  if (names.length > MOST_LABELLED_COLUMNS) return [picture(design), summary];
  const line = (cells: HTMLElement[]): HTMLElement => element("tr", {}, ...cells);
  const rows = [
    line(names.map((name) => element("th", { title: name }, name))),
    line([element("td", { colSpan: names.length }, picture(design))]),
    ...contrasts
      .slice(0, MOST_CONTRASTS)
      .map(({ weights }) => line(weights.map((weight) => element("td", {}, decimal(weight))))),
  ];
  return [element("table", {}, ...rows), summary];
}
