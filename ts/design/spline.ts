/** Natural cubic splines. */

/**
 * `df` columns that are 0 at the least value, cubic between knots at the quantiles, and linear beyond the ends. They
 * span the same space as R's `ns(values, df)`. None if there are too few distinct values for the knots.
 */
export function naturalSpline(values: number[], df: number): number[][] | undefined {
  const sorted = values.toSorted((a, b) => a - b);
  const [low, high] = [sorted[0], sorted[sorted.length - 1]];
  const scaled = (value: number): number => (value - low) / (high - low);
  const knots = Array.from({ length: df + 1 }, (_, i) => {
    const at = (i * (sorted.length - 1)) / df;
    return scaled(sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]));
  });
  if (new Set(sorted).size <= df || knots.some((knot, i) => i > 0 && !(knot > knots[i - 1]))) return undefined;
  const bend = (x: number, knot: number): number => Math.max(0, x - knot) ** 3 / (1 - knot);
  const points = values.map(scaled);
  return [points, ...knots.slice(0, df - 1).map((knot) => points.map((x) => bend(x, knot) - bend(x, knots[df - 1])))];
}
