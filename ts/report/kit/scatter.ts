/** Points on two axes. */
import { line } from "@observablehq/plot";
import type { Scatter } from "../presentation.ts";
import { dots } from "./dots.ts";
import { colour, type Drawing, indices, onAxes, WIDTH } from "./drawing.ts";

export function scatter({ points, x, y, diagonal, isWide }: Scatter): Drawing {
  const all = indices(points.x.length);
  const [plain, lit] = [false, true].map((isLit) => all.filter((i) => Boolean(points.highlight?.[i]) === isLit));
  const marks = [dots(points, plain, points.highlight ? "var(--bar)" : colour(0)), dots(points, lit, colour(1))];
  if (diagonal) {
    const finite = Float64Array.from(points.x).filter(Number.isFinite);
    const ends = [Math.min, Math.max].map((extreme) => finite.reduce((a, b) => extreme(a, b), finite[0]));
    marks.unshift(
      line(
        ends.map((end) => [end, end]),
        { stroke: "currentColor", strokeWidth: 1 },
      ),
    );
  }
  return { options: { ...onAxes(x, y, marks), ...(isWide && { width: 2 * WIDTH + 40 }) } };
}
