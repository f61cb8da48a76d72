/** What the charts have in common. Colours are the style sheet's variables, so they follow the light and dark styles. */
import { type Markish, type PlotOptions, ruleX, ruleY, type ScaleOptions, text } from "@observablehq/plot";
import type { Html } from "../html.ts";
import { decimal } from "../numbers.ts";
import type { Axis } from "../presentation.ts";

export interface Drawing {
  options: PlotOptions;
  legend?: Html[];
}

export const [WIDTH, HEIGHT] = [440, 230];
/** Of a character, about. */
const LETTER_WIDTH = 6.4;
const LONGEST_NAME = 22;

const COLOURS = ["first", "second", "third", "fourth", "fifth", "sixth"];
export const colour = (series: number): string => `var(--${COLOURS[series % COLOURS.length]})`;

export const indices = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** On one line, and short enough for an axis. */
export function tickName(name = ""): string {
  const letters = [...name.replace(/\s+/g, " ")];
  return letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : letters.join("");
}

export const roomFor = (names: string[]): number =>
  14 + LETTER_WIDTH * names.reduce((most, name) => Math.max(most, tickName(name).length), 0);

function scaleOf({ label, names }: Axis, pixelsPerTick: number): ScaleOptions & { labelArrow: false } {
  const common = { type: "linear", label: label || null, labelArrow: false, grid: true } as const;
  if (!names) return { ...common, tickFormat: decimal, tickSpacing: pixelsPerTick, inset: 8 };
  const tickFormat = (i: number): string => tickName(names[i]);
  return { ...common, domain: [-0.5, names.length - 0.5], ticks: indices(names.length), tickFormat };
}

/** A chart of `marks` on two axes, with the axes' own labelled lines. */
export function onAxes(x: Axis, y: Axis, marks: Markish[]): PlotOptions {
  const [across, up] = [x, y].map((axis) => (axis.marks ?? []).filter(({ value }) => Number.isFinite(value)));
  const line = { stroke: "currentColor", strokeDasharray: "4 3" };
  const words = {
    text: ({ label, value }: (typeof up)[0]) => label && `${label} ${decimal(value)}`,
    fill: "currentColor",
    stroke: "var(--paper)",
  };
  return {
    height: y.names ? 64 + 17 * y.names.length : HEIGHT,
    marginLeft: y.names ? roomFor(y.names) : 52,
    x: { ...scaleOf(x, 70), labelAnchor: "center" },
    y: { ...scaleOf(y, 35), reverse: Boolean(y.names) },
    marks: [
      ruleX(across, { x: "value", ...line }),
      ruleY(up, { y: "value", ...line }),
      text(across, { x: "value", frameAnchor: "top", lineAnchor: "bottom", dy: -4, ...words }),
      text(up, { y: "value", frameAnchor: "right", dy: -8, ...words }),
      ...marks,
    ],
  };
}

/** Of the finite points among `chosen`, one for each pixel: a million of them need no more ink than that. */
export function onePerPixel(x: ArrayLike<number>, y: ArrayLike<number>, chosen: number[]): number[] {
  const finite = chosen.filter((i) => Number.isFinite(x[i]) && Number.isFinite(y[i]));
  if (finite.length <= WIDTH) return finite;
  const [column, row] = [x, y].map((values) => {
    const low = finite.reduce((least, i) => Math.min(least, values[i]), Infinity);
    const span = finite.reduce((most, i) => Math.max(most, values[i] - low), 0) || 1;
    return (i: number): number => Math.round((HEIGHT * (values[i] - low)) / span);
  });
  const taken = new Uint8Array((HEIGHT + 1) ** 2);
  return finite.filter((i) => {
    const pixel = column(i) * (HEIGHT + 1) + row(i);
    const isNew = !taken[pixel];
    taken[pixel] = 1;
    return isNew;
  });
}
