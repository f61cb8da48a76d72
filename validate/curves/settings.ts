/** Curves from a varying-coefficient model, as in Zhang (2018), chapter 4, on a cosine basis. */
import type { Random } from "../../examples/random.ts";

export const SPECTRA = {
  polynomial: Array.from({ length: 50 }, (_, l) => (l + 1) ** -1.5),
  exponential: Array.from({ length: 50 }, (_, l) => 0.75 ** (l + 1)),
};

export interface Setting {
  subjects?: number;
  nodes?: number;
  spectrum?: number[];
  noiseVariance?: number;
  effect?(position: number): number;
  /** The share of subjects who lack up to a quarter of the curve, from its start. */
  incomplete?: number;
}

/** A function that draws a study, with the covariate `x`. */
export function curveStudies(setting: Setting, { normal, uniform }: Random) {
  const { subjects = 200, nodes = 100, spectrum = SPECTRA.polynomial, noiseVariance = 0.1 } = setting;
  const grid = Array.from({ length: nodes }, (_, m) => m / (nodes - 1));
  const basis = spectrum.map((variance, l) =>
    Float64Array.from(grid, (s) => Math.sqrt((l ? 2 : 1) * variance) * Math.cos(Math.PI * l * s)),
  );
  const [mean, effect] = [grid.map((s) => 1 + Math.sin(2 * Math.PI * s)), grid.map((s) => setting.effect?.(s) ?? 0)];
  function curve(x: number): Float64Array {
    const own = new Float64Array(nodes);
    for (let m = 0; m < nodes; m++) own[m] = mean[m] + x * effect[m] + Math.sqrt(noiseVariance) * normal();
    for (const shape of basis) {
      const score = normal();
      for (let m = 0; m < nodes; m++) own[m] += score * shape[m];
    }
    return uniform() < (setting.incomplete ?? 0) ? own.fill(Number.NaN, 0, Math.ceil((uniform() * nodes) / 4)) : own;
  }
  return () => {
    const covariates = Array.from({ length: subjects }, () => ({ x: normal() }));
    return { data: covariates.map(({ x }) => curve(x)), covariates, grid };
  };
}
