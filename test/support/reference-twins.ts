// TwinMARM from its equations, family by family, and small twin studies to run it on.
import { seeded } from "../../examples/random.ts";
import { apply, dot, invert, minus, multiply, range, sum, transpose } from "./algebra.ts";

/** Twins are adjacent rows, and the singletons come last. The later locations are heritable, and have another mean. */
export function twinStudy(seed, pairs, locations, singletons = 0) {
  const { normal } = seeded(seed);
  const covariates = range(2 * pairs + singletons).map((row) => {
    const family = row < 2 * pairs ? row >> 1 : row;
    return { family, zygosity: family % 2 ? "DZ" : "MZ", age: 30 + 5 * normal() };
  });
  const shared = covariates.map(() => range(locations).map(normal));
  const data = covariates.map(({ family, zygosity, age }) =>
    range(locations).map((v) => {
      const [late, alike] = [Number(2 * v >= locations), zygosity === "MZ" ? 1 : 0.5];
      const own = Math.sqrt(1 + 3 * late * (1 - alike)) * normal();
      return Math.fround(50 + 0.1 * age + 0.8 * late + Math.sqrt(0.5 + 3 * late * alike) * shared[family][v] + own);
    }),
  );
  return { data, covariates, formula: "~ age" };
}

const added = (matrices) => matrices[0].map((row, i) => row.map((_, j) => sum(matrices.map((own) => own[i][j]))));
const scaled = (matrix, by) => matrix.map((row) => row.map((own) => own * by));
const outer = (x) => x.map((a) => x.map((b) => a * b));
const vectorSum = (vectors) => transpose(vectors).map(sum);
const distance = (a, b, covariance) => dot(minus(a, b), apply(invert(covariance), minus(a, b)));

/** The upper points of χ² with 2 and 3 degrees of freedom, by bisection on the integrated density. */
function chiSquare(tail, df) {
  const density = (x) => x ** (df - 1) * Math.exp((-x * x) / 2) * (df === 2 ? 1 : Math.sqrt(2 / Math.PI));
  const simpson = (i) => (i % 200 === 0 ? 1 : 2 + 2 * (i % 2));
  const below = (root) => (sum(range(201).map((i) => simpson(i) * density((i * root) / 200))) * root) / 600;
  let [low, high] = [0, 10];
  while (high - low > 1e-9)
    [low, high] = 1 - below((low + high) / 2) > tail ? [(low + high) / 2, high] : [low, (low + high) / 2];
  return low * low;
}

/** Each family's observed responses and design rows, with its Z'S. */
function atScaleZero(responses, designs, working) {
  const m = designs[0].length;
  const seen = responses.map((own) => range(m).filter((r) => !Number.isNaN(own[r])));
  let [covariance, fit] = [range(m).map((r) => range(m).map((s) => Number(r === s))), undefined];
  for (const _ of range(working === "identity" ? 1 : 16)) {
    const families = seen.map((rows, i) => {
      const [R, Z] = [responses[i], designs[i]].map((all) => rows.map((r) => all[r]));
      const S = rows.length > 0 && invert(rows.map((r) => rows.map((s) => covariance[r][s])));
      return S && { R, Z, ZS: multiply(transpose(Z), S) };
    });
    const present = families.filter(Boolean);
    const [H, b] = [
      added(present.map(({ Z, ZS }) => multiply(ZS, Z))),
      vectorSum(present.map(({ R, ZS }) => apply(ZS, R))),
    ];
    fit = { families, H, b };
    const [estimate, whole] = [apply(invert(H), b), present.filter(({ R }) => R.length === m)];
    const free = scaled(added(whole.map(({ R, Z }) => outer(minus(R, apply(Z, estimate))))), 1 / (whole.length - 2));
    const swap = working === "free" ? [0, 1, 2] : [1, 0, 2];
    covariance = free.map((row, r) => row.map((own, s) => (own + free[swap[r]][swap[s]]) / 2));
  }
  return fit;
}

function weighted(fits, weights) {
  const total = sum(weights);
  const near = range(fits.length).flatMap((v) => (weights[v] > 0 ? [{ ...fits[v], weight: weights[v] / total }] : []));
  const information = added(near.map(({ H, weight }) => scaled(H, weight)));
  const bread = invert(information);
  const estimate = apply(bread, vectorSum(near.map(({ b, weight }) => b.map((own) => own * weight))));
  const scoreOf = (own, weight) =>
    own ? apply(own.ZS, minus(own.R, apply(own.Z, estimate))).map((u) => weight * u) : estimate.map(() => 0);
  const scores = fits[0].families.map((_, i) =>
    vectorSum(near.map(({ families, weight }) => scoreOf(families[i], weight))),
  );
  return { estimate, information, covariance: multiply(multiply(bread, added(scores.map(outer))), bread) };
}

function stage(responses, designs, working, apart, { scales = 10, separation, stopping = true }) {
  const [fits, k] = [responses.map((own) => atScaleZero(own, designs, working)), designs[0][0].length];
  const limit = separation ?? Math.cbrt(designs.length) * chiSquare(0.05, k);
  const all = range(fits.length);
  let now = all.map((v) => ({
    ...weighted(
      fits,
      all.map((w) => Number(v === w)),
    ),
    scale: 0,
  }));
  let anchor = now;
  for (let scale = 1; scale <= scales; scale++) {
    const [before, stop] = [now, scale > 3 && stopping ? chiSquare(0.8 / (scale - 2) ** 0.9, k) : Infinity];
    now = before.map((own, v) => {
      if (own.scale < scale - 1) return own;
      const weights = before.map((other, w) => {
        const u = distance(own.estimate, other.estimate, own.covariance) / limit;
        return Math.max(0, 1 - apart(v, w) / 1.15 ** scale) * Math.max(0, Math.min(1, 2 * (1 - u * u)));
      });
      const next = { ...weighted(fits, weights), scale };
      return distance(next.estimate, anchor[v].estimate, anchor[v].covariance) > stop ? own : next;
    });
    if (scale === 3) anchor = now;
  }
  return now;
}

const known = new Map();

/** For a `twinStudy`. `apart` gives the distance between two locations. It is slow, so both back ends share one run. */
export function plainMarm(study, apart, options = {}) {
  const key = JSON.stringify([study, String(apart), options]);
  return known.get(key) ?? known.set(key, bothStages(study, apart, options)).get(key);
}

function bothStages({ data, covariates }, apart, options) {
  const families = [...new Set(covariates.map(({ family }) => family))].map((family) =>
    range(covariates.length).filter((row) => covariates[row].family === family),
  );
  const designs = families.map((rows) => range(2).map((twin) => [1, covariates[rows[twin]]?.age ?? 0]));
  const values = range(data[0].length).map((v) =>
    families.map((rows) => range(2).map((twin) => data[rows[twin]]?.[v] ?? NaN)),
  );
  const means = stage(values, designs, options.meanWeights, apart, options);
  const squares = values.map((own, v) =>
    own.map((y, i) => minus(y, apply(designs[i], means[v].estimate))).map(([a, b]) => [a * a, b * b, a * b]),
  );
  const shared = (row) =>
    covariates[row].zygosity === "MZ" ? [1, 1, 0] : [0.5, options.model === "ADE" ? 0.25 : 1, 0];
  const loadings = families.map(([row]) => [[1, 1, 1], [1, 1, 1], shared(row)]);
  return { means, variances: stage(squares, loadings, options.varianceWeights, apart, options) };
}

/** The nearest point with no negative element, by coordinate descent. */
export function nearestAllowed(centre, metric) {
  const point = centre.map(() => 0);
  for (const sweep of range(9000)) {
    const j = sweep % point.length;
    point[j] = Math.max(0, point[j] - dot(metric[j], minus(point, centre)) / metric[j][j]);
  }
  return point;
}
