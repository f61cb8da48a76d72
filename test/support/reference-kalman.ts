/** Random state-space models, and their moments by conditioning the joint Gaussian of all states and readings. */
import { seeded } from "../../examples/random.ts";
import { apply, dot, multiply, range, transpose } from "./algebra.ts";

export function randomModel(seed, states, channels, { isFull = true } = {}) {
  const { normal } = seeded(seed);
  const random = (rows, columns, scale = 1) => range(rows).map(() => range(columns).map(() => scale * normal()));
  const covariance = (size) => {
    const root = random(size, size + 3, size ** -0.5);
    return multiply(root, transpose(root));
  };
  return {
    transition: random(states, states, 0.6 / Math.sqrt(states)),
    transitionCovariance: covariance(states),
    observation: random(channels, states),
    observationCovariance: isFull ? covariance(channels) : range(channels).map(() => 0.2 + normal() ** 2),
    initialMean: random(1, states)[0],
    initialCovariance: covariance(states),
  };
}

export function randomReadings(seed, steps, channels, missing = 0) {
  const { normal, uniform } = seeded(seed + 1000);
  return range(steps).map(() => range(channels).map(() => (uniform() < missing ? Number.NaN : 2 * normal())));
}

const full = (matrix) =>
  Array.isArray(matrix[0]) ? matrix : matrix.map((own, i) => matrix.map((_, j) => (i === j ? own : 0)));

/** Every variable is a linear map of the independent noises; then one reading after another is conditioned on. */
export function denseKalman(model, data) {
  const [n, p, steps] = [model.initialMean.length, data[0].length, data.length];
  const size = steps * (n + p);
  const noise = range(size).map(() => range(size).map(() => 0));
  const place = (at, block) => {
    for (const [i, row] of full(block).entries()) noise[at + i].splice(at, row.length, ...row);
  };
  const withOwn = (rows, at) => rows.map((row, i) => row.map((own, j) => own + Number(j === at + i)));
  const maps = [];
  let state = range(n).map(() => range(size).map(() => 0));
  for (const t of range(steps)) {
    place(t * (n + p), t ? model.transitionCovariance : model.initialCovariance);
    place(t * (n + p) + n, model.observationCovariance);
    state = withOwn(multiply(model.transition, state), t * (n + p));
    maps.push(...state, ...withOwn(multiply(model.observation, state), t * (n + p) + n));
  }
  let mean = maps.map((row) => dot(model.initialMean, row));
  let covariance = maps.map((row) => apply(maps, apply(noise, row)));
  const at = (t) => range(n).map((i) => t * (n + p) + i);
  const block = (s, t) => at(s).flatMap((i) => at(t).map((j) => covariance[i][j]));
  const [predicted, filtered, smoothed] = range(3).map(() => ({ mean: [], covariance: [] }));
  const record = (into, t) => {
    into.mean.push(...at(t).map((i) => mean[i]));
    into.covariance.push(...block(t, t));
  };
  let logLikelihood = 0;
  for (const t of range(steps)) {
    record(predicted, t);
    for (const channel of range(p).filter((own) => !Number.isNaN(data[t][own]))) {
      const k = t * (n + p) + n + channel;
      const [along, variance, surprise] = [covariance[k], covariance[k][k], data[t][channel] - mean[k]];
      logLikelihood -= 0.5 * (Math.log(2 * Math.PI * variance) + surprise ** 2 / variance);
      mean = mean.map((own, i) => own + (along[i] * surprise) / variance);
      covariance = covariance.map((row, i) => row.map((own, j) => own - (along[i] * along[j]) / variance));
    }
    record(filtered, t);
  }
  for (const t of range(steps)) record(smoothed, t);
  return { predicted, filtered, smoothed, logLikelihood, lag: range(steps - 1).flatMap((t) => block(t + 1, t)) };
}
