/** Many dots as one path, which is far smaller and quicker to make than an element for each. */
import { line, type Markish } from "@observablehq/plot";
import type { Curve } from "../presentation.ts";
import { onePerPixel } from "./drawing.ts";

export function dots({ x, y }: Curve, chosen: number[], stroke: string): Markish {
  // A line of no length with round ends is a dot, and NaN parts it from the next.
  const points = onePerPixel(x, y, chosen).flatMap((i) => [
    [x[i], y[i]],
    [Number.NaN, Number.NaN],
  ]);
  return line(points, { stroke, strokeWidth: x.length > 200 ? 3.5 : 6.5, strokeLinecap: "round" });
}
