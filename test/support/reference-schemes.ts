// The nuisance schemes and the statistic G from their definitions. The tested columns come first in the design.
import { apply, dot, invert, leastSquares, minus, multiply, range, sum, transpose } from "./algebra.ts";
import { shuffleData, statisticOf } from "./reference-glm.ts";

const joined = (left, right) => left.map((row, i) => [...row, ...right[i]]);
const shuffleRows = (rows, shuffle) => shuffle.map((row) => rows[Math.abs(row) - 1].map((x) => Math.sign(row) * x));
export const selecting = (count, columns) => range(count).map((i) => range(columns).map((j) => Number(i === j)));

/** G, or v for one signed hypothesis, and its denominator's degrees of freedom. */
export function welchOf(design, contrast, asF, groups) {
  const [model, s] = [leastSquares(design), contrast.length];
  const members = [...new Set(groups)].map((group) => range(groups.length).filter((i) => groups[i] === group));
  const df = members.map((rows) => sum(rows.map((i) => 1 - dot(design[i], apply(model.covariance, design[i])))));
  return (y) => {
    const residuals = model.residuals(y);
    const weights = members.map((rows, g) => df[g] / sum(rows.map((i) => residuals[i] ** 2)));
    const weighted = design.map((row, i) => row.map((x) => x * weights[members.findIndex((rows) => rows.includes(i))]));
    const covariance = multiply(multiply(contrast, invert(multiply(transpose(design), weighted))), transpose(contrast));
    const trace = sum(members.map((rows, g) => rows.length * weights[g]));
    const q = sum(members.map((rows, g) => (1 - (rows.length * weights[g]) / trace) ** 2 / df[g]));
    const effect = apply(contrast, model.coefficients(y));
    const G = dot(effect, apply(invert(covariance), effect)) / (s * (1 + (2 * (s - 1) * q) / (s * (s + 2))));
    return { statistic: asF ? G : Math.sign(effect[0]) * Math.sqrt(G), df: (s * (s + 2)) / (3 * q) };
  };
}

/** Q', by Householder reflections of the basis that Gram-Schmidt makes of the nuisance's projector. */
function complementOf(residualOf, subjects, rank) {
  const unit = (vector) => vector.map((x) => x / Math.hypot(...vector));
  const less = (vector, direction, times) =>
    minus(
      vector,
      direction.map((x) => times * dot(vector, direction) * x),
    );
  const reflected = (vector) => normals.reduce((turned, normal) => less(turned, normal, 2), vector);
  const [axes, basis, normals] = [selecting(subjects, subjects), [], []];
  for (const axis of axes) {
    const rest = basis.reduce((vector, direction) => less(vector, direction, 1), minus(axis, residualOf(axis)));
    if (Math.hypot(...rest) > 1e-4) basis.push(unit(rest));
  }
  for (const [k, direction] of basis.entries()) {
    const turned = reflected(direction);
    normals.push(unit(turned.with(k, turned[k] + (turned[k] > -1e-9 ? 1 : -1))));
  }
  return transpose(axes.map(reflected)).slice(rank);
}

/** A map of statistics per shuffle. */
export function schemeMaps({ data, design, tested, asF, scheme, partition, varianceGroups }, shuffles) {
  const [raw, Z] = [design.map((row) => row.slice(0, tested)), design.map((row) => row.slice(tested))];
  const [RZ, RM] = [Z, design].map((columns) => leastSquares(columns).residuals);
  const orthogonal = transpose(transpose(raw).map(RZ));
  const X = partition === "guttman" ? raw : orthogonal;
  const fit = (model, prepare) => {
    const parts = [model, selecting(tested, model[0].length), asF];
    const statistic = varianceGroups ? (y) => welchOf(...parts, varianceGroups)(y).statistic : statisticOf(...parts);
    return transpose(data).map((y) => statistic(prepare(y)));
  };
  const Q = scheme === "huhJhun" && complementOf(RZ, design.length, Z[0].length);
  const schemes = {
    freedmanLane: (P) => fit(design, (y) => shuffleData(RZ(y), P)),
    smith: (P) => fit(joined(shuffleRows(orthogonal, P), Z), (y) => y),
    draperStoneman: (P) => fit(joined(shuffleRows(X, P), Z), (y) => y),
    manly: (P) => fit(design, (y) => shuffleData(y, P)),
    terBraak: (P, j) => fit(design, (y) => (j === 0 ? y : shuffleData(RM(y), P))),
    stillWhite: (P) => fit(X, (y) => shuffleData(RZ(y), P)),
    kennedy: (P) => fit(orthogonal, (y) => shuffleData(RZ(y), P)),
    huhJhun: (P) => fit(multiply(Q, X), (y) => shuffleData(apply(Q, y), P)),
  };
  return shuffles.map(schemes[scheme]);
}
