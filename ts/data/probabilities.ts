/** Probabilities in steps of 1/255, which a file holds as a byte each. */
import type { NumericArray } from "./arrays.ts";

export const STEPS = 255;

/** `scale` takes the values to counts of steps. */
export function probabilitiesOf(values: NumericArray, scale = 1): Float32Array {
  const data = new Float32Array(values.length);
  // Pages that are never written take no memory, and most of a tissue's map is 0.
  for (let i = 0; i < values.length; i++) if (values[i] > 0) data[i] = Math.round(scale * values[i]) / STEPS;
  return data;
}

/** Undefined if bytes would lose anything. */
export function stepsOf(data: NumericArray): Uint8Array | undefined {
  const steps = new Uint8Array(data.length);
  for (let i = 0; i < data.length; i++) {
    if (data[i] === 0) continue;
    steps[i] = STEPS * data[i] + 0.5;
    if (Math.fround(steps[i] / STEPS) !== data[i]) return undefined;
  }
  return steps;
}
