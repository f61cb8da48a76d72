/** A histogram with labelled marks. */
import { rectY, ruleX, ruleY, text } from "@observablehq/plot";
import { decimal } from "../numbers.ts";
import type { Histogram } from "../presentation.ts";
import { colour, type Drawing, HEIGHT, indices } from "./drawing.ts";

const BINS = 60;

export function histogram({ values, marks }: Histogram): Drawing {
  // A far tail would squeeze the bulk into one bar, so the last 0.5% share the last bar, and a far mark sits at the edge.
  const sorted = values.filter(Number.isFinite).sort();
  const shown = marks.filter(({ value }) => !Number.isNaN(value));
  const [least, bulk] = [sorted[0] ?? 0, sorted[Math.floor(0.995 * (sorted.length - 1))] ?? 0];
  const span = bulk - least > 1e-9 * Math.abs(least) ? bulk - least : Math.abs(least) || 1;
  const places = shown.map(({ value }) => value);
  const low = Math.max(least - 1.5 * span, Math.min(least, ...places));
  const high = Math.min(least + 2.5 * span, Math.max(least + span, ...places) + 0.04 * span);
  const [width, counts] = [(high - low) / BINS, new Array<number>(BINS).fill(0)];
  for (const value of sorted) counts[Math.min(BINS - 1, Math.floor((value - low) / width))]++;

  const bars = rectY(
    indices(BINS).filter((bin) => counts[bin] > 0),
    {
      x1: (bin) => low + bin * width,
      x2: (bin) => low + (bin + 1) * width,
      y: (bin) => counts[bin],
      insetRight: 0.8,
      fill: "var(--bar)",
    },
  );
  const lines = shown.flatMap(({ value, label }, i) => {
    const [x, rise] = [Math.min(high, Math.max(low, value)), 16 * (shown.length - i)];
    const isRight = x > low + 0.6 * (high - low);
    const words = `${value < low ? "← " : ""}${label} ${decimal(value)}${value > high ? " →" : ""}`;
    const beside = { dx: isRight ? -5 : 5, dy: -rise, textAnchor: isRight ? "end" : "start" } as const;
    return [
      ruleX([x], {
        stroke: colour(i),
        strokeWidth: 1.5,
        strokeDasharray: i === 0 ? "4 3" : undefined,
        insetTop: -rise,
      }),
      text([x], {
        x: (at) => at,
        text: () => words,
        frameAnchor: "top",
        fill: colour(i),
        stroke: "var(--paper)",
        ...beside,
      }),
    ];
  });
  return {
    options: {
      height: HEIGHT,
      marginTop: 6 + 16 * shown.length,

      marginLeft: 20,
      x: { domain: [low, high], ticks: 5, tickFormat: decimal, label: null },
      y: { axis: null },
      marks: [bars, ruleY([0]), ...lines],
    },
  };
}
