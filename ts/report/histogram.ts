/** A histogram with labelled marks, as inline SVG. */
import { type Html, html } from "./html.ts";
import { decimal } from "./numbers.ts";
import type { Histogram } from "./presentation.ts";

const [WIDTH, HEIGHT, MARGIN, TOP, BASE] = [440, 190, 24, 38, 162];
const BINS = 60;

/** About five round numbers between the two. */
function ticks(low: number, high: number): number[] {
  const unit = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = unit * ([1, 2, 5].find((factor) => (high - low) / (unit * factor) <= 6) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

export function histogram({ values, label, marks }: Histogram): Html {
  // A far tail would squeeze the bulk into one bar, so the last 0.5% share the last bar, and a far mark sits at the edge.
  const sorted = values.slice().sort();
  const [low, bulk] = [sorted[0], sorted[Math.floor(0.995 * (sorted.length - 1))]];
  const span = bulk - low > 1e-9 * Math.abs(low) ? bulk - low : Math.abs(low) || 1;
  const high = Math.min(low + 2.5 * span, Math.max(low + span, ...marks.map(({ value }) => value)) + 0.04 * span);
  const share = (value: number): number => Math.min(1, Math.max(0, (value - low) / (high - low)));
  const x = (value: number): number => Number((MARGIN + share(value) * (WIDTH - 2 * MARGIN)).toFixed(1));

  const counts = new Array<number>(BINS).fill(0);
  for (const value of sorted) counts[Math.min(BINS - 1, Math.floor(share(value) * BINS))]++;
  const barWidth = (WIDTH - 2 * MARGIN) / BINS;
  const bars = counts.map((count, bin) => {
    const height = ((BASE - TOP) * count) / Math.max(...counts);
    return (
      count > 0 &&
      html`<rect x="${(MARGIN + bin * barWidth).toFixed(1)}" y="${(BASE - height).toFixed(1)}" width="${(barWidth - 0.8).toFixed(1)}" height="${height.toFixed(1)}"/>`
    );
  });
  const lines = marks.map(({ value, label }, i) => {
    const [isRight, y] = [share(value) > 0.6, 12 + 16 * i];
    return html`<g class="mark${i}"><path d="M${x(value)} ${y - 9}V${BASE}"/><text x="${x(value) + (isRight ? -5 : 5)}" y="${y}" text-anchor="${isRight ? "end" : "start"}">${label} ${decimal(value)}${value > high && " →"}</text></g>`;
  });
  const axis = ticks(low, high).map(
    (tick) => html`<text x="${x(tick)}" y="${BASE + 18}" text-anchor="middle">${decimal(tick)}</text>`,
  );
  return html`<figure><svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${label}">${bars}<path d="M${MARGIN} ${BASE}H${WIDTH - MARGIN}"/>${axis}${lines}</svg>
<figcaption>${label}</figcaption></figure>`;
}
