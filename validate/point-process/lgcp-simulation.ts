/** Draws from the log-Gaussian Cox process, made without the engine. */
import type { Random } from "../../examples/random.ts";
import { product } from "../../ts/data/arrays.ts";

export function poisson(mean: number, { uniform }: Random): number {
  const wait = (): number => -Math.log(uniform());
  let count = 0;
  for (let time = wait(); time < mean; time += wait()) count++;
  return count;
}

/** Along each axis in turn. It is its own inverse but for a factor, and diagonalises a circulant that is even in each axis. */
function hartley(values: Float64Array, shape: number[]): Float64Array {
  return shape.reduce((from, size) => {
    const [into, lines] = [new Float64Array(from.length), from.length / size];
    for (let k = 0; k < size; k++) {
      const wave = Float64Array.from(
        { length: size },
        (_, i) => Math.SQRT2 * Math.sin(Math.PI * ((2 * i * k) / size + 0.25)),
      );
      for (let line = 0; line < lines; line++) {
        let sum = 0;
        for (let i = 0; i < size; i++) sum += wave[i] * from[line * size + i];
        into[k * lines + line] = sum;
      }
    }
    return into;
  }, values);
}

/** Of variance 1, with the correlation exp(−ρ d^1.9), on the torus that the image's own box makes. */
export function powerExponentialField(shape: number[], spacing: number, rho: number, { normal }: Random): Float64Array {
  const [[nx, ny], size] = [shape, product(shape)];
  const correlation = Float64Array.from({ length: size }, (_, at) => {
    const lags = [at % nx, Math.floor(at / nx) % ny, Math.floor(at / nx / ny)];
    return Math.exp(-rho * (spacing * Math.hypot(...lags.map((lag, axis) => Math.min(lag, shape[axis] - lag)))) ** 1.9);
  });
  const coefficients = hartley(correlation, shape).map(
    (eigenvalue) => Math.sqrt(Math.max(eigenvalue, 0) / size) * normal(),
  );
  return hartley(coefficients, shape);
}
