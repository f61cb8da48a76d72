/** Natural cubic splines. */

/** The second derivatives at the knots of the natural spline through `heights`, by tridiagonal elimination. */
function curvatures(knots: number[], heights: number[]): number[] {
  const [ratios, result] = [knots.map(() => 0), knots.map(() => 0)];
  for (let k = 1; k < knots.length - 1; k++) {
    const [before, after] = [knots[k] - knots[k - 1], knots[k + 1] - knots[k]];
    const bend = (heights[k + 1] - heights[k]) / after - (heights[k] - heights[k - 1]) / before;
    const pivot = 2 * (before + after) - before * ratios[k - 1];
    ratios[k] = after / pivot;
    result[k] = (6 * bend - before * result[k - 1]) / pivot;
  }
  for (let k = knots.length - 2; k > 0; k--) result[k] -= ratios[k] * result[k + 1];
  return result;
}

/**
 * `df` columns that span the same space as R's `ns(values, df)`, whose knots are the extremes and the quantiles between.
 * Each is 1 at its own knot and 0 at the others, and the first knot has none. Truncated powers would be simpler, but
 * lose their rank on skewed values. None if there are too few distinct values for the knots. Only the first `fitted`
 * values place the knots, and beyond the outer knots the columns are straight.
 */
export function naturalSpline(values: number[], df: number, fitted = values.length): number[][] | undefined {
  const sorted = values.slice(0, fitted).sort((a, b) => a - b);
  if (new Set(sorted).size <= df) return undefined;
  const knots = Array.from({ length: df + 1 }, (_, i) => {
    const at = (i * (sorted.length - 1)) / df;
    return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
  });
  if (knots.some((knot, i) => i > 0 && !(knot > knots[i - 1]))) return undefined;
  const intervals = values.map((value) =>
    Math.max(
      0,
      knots.findLastIndex((knot, k) => k < df && knot < value),
    ),
  );
  return knots.slice(1).map((own) => {
    const heights = knots.map((knot) => Number(knot === own));
    const bends = curvatures(knots, heights);
    return intervals.map((k, i) => {
      const width = knots[k + 1] - knots[k];
      const right = (values[i] - knots[k]) / width;
      const left = 1 - right;
      const cubic = (Math.max(left, 0) ** 3 - left) * bends[k] + (Math.max(right, 0) ** 3 - right) * bends[k + 1];
      return left * heights[k] + right * heights[k + 1] + (cubic * width ** 2) / 6;
    });
  });
}
