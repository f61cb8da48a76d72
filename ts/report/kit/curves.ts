/** Curves with bands, and a sampler's traces. */
import { areaY, line } from "@observablehq/plot";
import { html } from "../html.ts";
import type { Curve, Curves, Traces } from "../presentation.ts";
import { dots } from "./dots.ts";
import { colour, type Drawing, indices, onAxes, WIDTH } from "./drawing.ts";

/** The points from left to right. Of a long curve, the lowest and the highest in each stretch, so no spike is lost. */
function outline(x: Curve["x"], lower: Curve["y"], upper = lower): number[] {
  const order = indices(x.length).sort((a, b) => x[a] - x[b]);
  const stretch = Math.ceil(order.length / WIDTH);
  if (stretch <= 2) return order;
  return indices(Math.ceil(order.length / stretch)).flatMap((n) => {
    const all = order.slice(n * stretch, (n + 1) * stretch);
    const finite = all.filter((i) => Number.isFinite(lower[i]));
    if (finite.length === 0) return [all[0]];
    const lowest = finite.reduce((best, i) => (lower[i] < lower[best] ? i : best));
    const highest = finite.reduce((best, i) => (upper[i] > upper[best] ? i : best));
    return x[lowest] < x[highest] ? [lowest, highest] : [highest, lowest];
  });
}

const finite = (values: Curve["y"]) => (i: number) => (Number.isFinite(values[i]) ? values[i] : Number.NaN);

export function curves({ curves, x: across, y: up }: Curves, pen = { strokeWidth: 1.8, strokeOpacity: 1 }): Drawing {
  const bands = curves.map(({ x, band }, series) => {
    if (!band) return null;
    const edges = { x: finite(x), y1: finite(band.lower), y2: finite(band.upper) };
    return areaY(outline(x, band.lower, band.upper), { ...edges, fill: colour(series), fillOpacity: 0.2 });
  });
  const lines = curves.flatMap((curve, series) => {
    const { x, y, highlight } = curve;
    const lit = highlight ? indices(x.length).filter((i) => highlight[i]) : [];
    return [
      line(outline(x, y), { x: finite(x), y: finite(y), stroke: colour(series), ...pen }),
      dots(curve, lit, colour(curves.length === 1 ? 1 : series)),
    ];
  });
  const legend = curves.flatMap(({ label }, series) =>
    label ? [html` <span class="key"><i style="background: ${colour(series)}"></i>${label}</span>`] : [],
  );
  return { options: onAxes(across, up, [...bands, ...lines]), legend };
}

export function traces({ chains, label, caption }: Traces): Drawing {
  const all = chains.map((y, chain) => ({ x: indices(y.length), y, label: `chain ${chain + 1}` }));
  const pen = { strokeWidth: 0.8, strokeOpacity: 0.7 };
  return curves({ type: "curves", curves: all, x: { label: "Draw" }, y: { label }, caption }, pen);
}
