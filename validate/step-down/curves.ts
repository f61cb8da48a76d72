/** The simulation of Cox and Lee (2007): 250 smooth curves in each of two groups. */
import { curveStepDown, valuesOf } from "voxstat";
import { type Check, rateWithin } from "../check.ts";
import { normals } from "./normal.ts";

const [CURVES, POINTS, MARGIN, RUNS] = [500, 1000, 200, 1000];
const group = Array.from({ length: CURVES }, (_, i) => Number(i >= CURVES / 2));
/** The spline's bandwidth in points, (λ / density)^¼, for λ = 0.05 / 0.95 and 1,000 points per unit. */
const BANDWIDTH = 1000 * (0.05 / 0.95 / 1000) ** 0.25;

const lnFactorial = (n: number): number => (n < 2 ? 0 : Math.log(n) + lnFactorial(n - 1));
const beta = (a: number) => (x: number) =>
  Math.exp((a - 1) * Math.log(x * (1 - x)) + lnFactorial(2 * a - 1) - 2 * lnFactorial(a - 1));
const MEANS: Record<string, (x: number) => number> = {
  spike: (x) => 1e-5 * beta(1000)(x),
  beta: (x) => 1e-4 * beta(5)(x),
  constant: () => 0.00015,
  linear: (x) => 0.0004 * (x - 0.5),
};

/** Silverman's kernel, exp(−|u| / √2) sin(|u| / √2 + π / 4) / 2, as a complex recursion in each direction. */
function smoothed(noise: Float64Array): Float64Array {
  const [rate, curve] = [Math.SQRT1_2 / BANDWIDTH, new Float64Array(noise.length)];
  const [cos, sin, gain] = [Math.exp(-rate) * Math.cos(rate), Math.exp(-rate) * Math.sin(rate), (0.01 * rate) / 2];
  for (const step of [1, -1]) {
    let [real, imaginary] = [0, 0];
    for (let i = step > 0 ? 0 : noise.length - 1; i >= 0 && i < noise.length; i += step) {
      const turned = real * cos - imaginary * sin;
      imaginary = real * sin + imaginary * cos;
      real = turned + noise[i];
      curve[i] += gain * (real + imaginary - noise[i] / 2);
    }
  }
  return curve.subarray(MARGIN, MARGIN + POINTS);
}

function noiseCurves(seed: number): Float64Array[] {
  const length = POINTS + 2 * MARGIN;
  const noise = normals(seed, CURVES * length);
  return group.map((_, i) => smoothed(noise.subarray(i * length, (i + 1) * length)));
}

export async function* coxAndLee(): AsyncGenerator<Check> {
  for (const [seed, [name, mean]] of Object.entries(MEANS).entries()) {
    const shift = Array.from({ length: POINTS }, (_, x) => mean(x / (POINTS - 1)));
    const data = noiseCurves(seed).map((curve, i) => curve.map((noise, x) => noise + group[i] * shift[x]));
    const fine = await curveStepDown({ data, group });
    const coarse = await curveStepDown({ data: data.map((curve) => curve.filter((_, x) => x % 20 === 0)), group });
    const shared = (key: "pStepDown" | "pHolm", compare: (fine: number, coarse: number) => number): number =>
      Math.max(...Array.from(valuesOf(coarse[key]), (p, x) => compare(valuesOf(fine[key])[20 * x], p)));
    const [gap, growth] = [shared("pStepDown", (a, b) => Math.abs(a - b)), shared("pHolm", (a, b) => a / b)];
    const what = `Cox and Lee, ${name}, from 50 points to 1,000`;
    yield {
      what: `${what}: largest change of step-down p`,
      published: "close",
      ours: gap.toFixed(3),
      tolerance: "under 0.05",
      passed: gap < 0.05,
    };
    yield {
      what: `${what}: largest growth of Holm's p`,
      published: "up to 20-fold",
      ours: `${growth.toFixed(1)}-fold`,
      tolerance: "",
    };
  }
  let errors = 0;
  for (let seed = 4; seed < 4 + RUNS; seed++)
    errors += Math.sign((await curveStepDown({ data: noiseCurves(seed), group, shuffles: 1000, seed })).significant);
  yield rateWithin("Cox and Lee, no difference, 1,000 shuffles: family-wise error", 5, (100 * errors) / RUNS, 3, 7);
}
