// The permutation GLM from its textbook formulas, refitted in f64 for every shuffle and location.
import { apply, dot, invert, leastSquares, minus, multiply, range, transpose } from "./algebra.ts";

export const rowsOf = ({ columns, values }) =>
  range(values.length / columns).map((i) => [...values.subarray(i * columns, (i + 1) * columns)]);

export const orient = { upper: (value) => value, lower: (value) => -value, both: Math.abs };

/** A function from data to t (for one row, unless `asF`) or F. */
export function statisticOf(design, contrast, asF) {
  const model = leastSquares(design);
  const precision = invert(multiply(multiply(contrast, model.covariance), transpose(contrast)));
  return (y) => {
    const [effect, residuals] = [apply(contrast, model.coefficients(y)), model.residuals(y)];
    const f =
      dot(effect, apply(precision, effect)) /
      contrast.length /
      (dot(residuals, residuals) / (y.length - design[0].length));
    return asF ? f : Math.sign(effect[0]) * Math.sqrt(f);
  };
}

/** The residuals of the fit in which the contrast is forced to zero. */
export function nullResiduals(design, contrast) {
  const model = leastSquares(design);
  const spread = multiply(model.covariance, transpose(contrast));
  const correction = multiply(spread, invert(multiply(contrast, spread)));
  return (y) => {
    const estimate = model.coefficients(y);
    return minus(y, apply(design, minus(estimate, apply(correction, apply(contrast, estimate)))));
  };
}

/** Subject i gets design row |shuffle[i]|, so its data go to that row. */
export function shuffleData(y, shuffle) {
  const shuffled = [];
  for (const [i, row] of shuffle.entries()) shuffled[Math.abs(row) - 1] = Math.sign(row) * y[i];
  return shuffled;
}

/** A map of statistics per shuffle. */
export function freedmanLane(data, design, contrast, asF, shuffles) {
  const [statistic, residuals] = [
    statisticOf(design, contrast, asF),
    transpose(data).map(nullResiduals(design, contrast)),
  ];
  return shuffles.map((shuffle) => residuals.map((y) => statistic(shuffleData(y, shuffle))));
}

export function shareReaching(values, observed, tolerance = 1e-9) {
  return (
    values.filter((value) => value >= observed - tolerance * Math.max(1, Math.abs(observed))).length / values.length
  );
}

/** Uncorrected and corrected p from a map per shuffle, the unshuffled one first. */
export function pValues(maps, tolerance) {
  const maxima = maps.map((map) => Math.max(...map));
  return {
    maxima,
    p: transpose(maps).map((values) => shareReaching(values, values[0], tolerance)),
    pFwe: maps[0].map((observed) => shareReaching(maxima, observed, tolerance)),
  };
}

export function gridNeighbours([nx, ny, nz], connectivity) {
  const index = (v) => [v % nx, Math.floor(v / nx) % ny, Math.floor(v / nx / ny)];
  const touch = (a, b) => {
    const steps = minus(index(a), index(b)).map(Math.abs);
    return (
      a !== b && Math.max(...steps) === 1 && steps[0] + steps[1] + steps[2] <= { 6: 1, 18: 2, 26: 3 }[connectivity]
    );
  };
  return range(nx * ny * nz).map((a) => range(nx * ny * nz).filter((b) => touch(a, b)));
}

export function components(neighbours, isIn) {
  const seen = new Set();
  return range(neighbours.length).flatMap((start) => {
    if (!isIn(start) || seen.has(start)) return [];
    const members = new Set([start]);
    for (const member of members) for (const other of neighbours[member]) if (isIn(other)) members.add(other);
    for (const member of members) seen.add(member);
    return [[...members]];
  });
}

/** Labels the map again at every distinct height. */
export function tfceByLevels(map, neighbours, { H = 2, E = 0.5, extent = (members) => members.length } = {}) {
  const levels = [0, ...map.filter((height) => height > 0).sort((a, b) => a - b)];
  const scores = map.map(() => 0);
  for (let i = 1; i < levels.length; i++) {
    const depth = (levels[i] ** (H + 1) - levels[i - 1] ** (H + 1)) / (H + 1);
    for (const members of components(neighbours, (v) => map[v] >= levels[i]))
      for (const v of members) scores[v] += extent(members) ** E * depth;
  }
  return scores;
}

export function clusterMap(map, neighbours, threshold, size) {
  const sizes = map.map(() => 0);
  for (const members of components(neighbours, (v) => map[v] > threshold))
    for (const v of members) sizes[v] = size(members, map);
  return sizes;
}

/** Applies a spatial statistic to each sign of a map that the tail looks at. */
export function bySign(map, tail, statistic) {
  const parts = { upper: [1], lower: [-1], both: [1, -1] }[tail].map((sign) =>
    statistic(map.map((value) => sign * value)),
  );
  return map.map((_, v) => Math.max(...parts.map((part) => part[v])));
}
