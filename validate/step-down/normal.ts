/** The normal distribution, for simulations. */
import { seeded } from "../../examples/random.ts";

/** The integral from 0, by Simpson's rule. */
export function integral(of: (x: number) => number, to: number, steps = 200): number {
  let sum = 0;
  for (let i = 0; i <= steps; i++) sum += of((to * i) / steps) * (i % steps === 0 ? 1 : 2 + 2 * (i % 2));
  return (sum * to) / steps / 3;
}

/** By Laplace's continued fraction in the tail, and by the series elsewhere. */
export function upperTail(z: number): number {
  if (z < 0) return 1 - upperTail(-z);
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  let [value, term] = [z, z];
  if (z > 3) for (let k = 30; k > 0; k--) value = z + k / value;
  else
    for (let k = 3; term > 1e-12; k += 2) {
      term *= (z * z) / k;
      value += term;
    }
  return z > 3 ? density / value : 0.5 - density * value;
}

/** Where a rising function is 0. */
export function root(rising: (x: number) => number, low: number, high: number): number {
  const middle = (low + high) / 2;
  if (high - low < 1e-9) return middle;
  return rising(middle) > 0 ? root(rising, low, middle) : root(rising, middle, high);
}

/** Independent normal values, by the polar method. */
export function normals(seed: number, length: number): Float64Array {
  const [{ uniform }, values] = [seeded(seed), new Float64Array(length)];
  for (let i = 0; i < length; ) {
    const x = 2 * uniform() - 1;
    const y = 2 * uniform() - 1;
    const square = x * x + y * y;
    if (square >= 1) continue;
    const factor = Math.sqrt((-2 * Math.log(square)) / square);
    values[i++] = x * factor;
    values[i++] = y * factor;
  }
  return values;
}
