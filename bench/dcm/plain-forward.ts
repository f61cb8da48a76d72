/** The forward model, written out as its equations. */

export interface PlainDcm {
  /** [to][from]; B has such a matrix for each input and D for each region; C is [to][input]. */
  A: number[][];
  B: number[][][];
  C: number[][];
  D: number[][][];
  transit: number[];
  decay: number[];
  epsilon: number;
}

/** A row per scan, each region's mean removed. `inputs` has a row per step. */
export function plainForward(
  model: PlainDcm,
  inputs: number[][],
  steps: number,
  dt: number,
  isSpm = false,
  te = 0.04,
): number[][] {
  const { A, B, C, D, transit, decay } = model;
  const [epsilon, scans] = [Math.exp(model.epsilon), [] as number[][]];
  let states = A.map(() => [0, 0, 0, 0, 0]);
  for (const [step, u] of inputs.entries()) {
    const old = states;
    const bold = ([, , , lnV, lnQ]: number[]): number =>
      4 *
      (4.3 * 40.3 * 0.4 * te * (1 - Math.exp(lnQ)) +
        25 * epsilon * 0.4 * te * (1 - Math.exp(lnQ - lnV)) +
        (1 - epsilon) * (1 - Math.exp(lnV)));
    if ((step + 1) % steps === 0) scans.push(old.map(bold));
    states = old.map(([x, s, lnF, lnV, lnQ], i) => {
      let change = u.reduce((sum, value, l) => sum + (C[i][l] * value) / (isSpm ? 16 : steps), 0);
      for (const [j, [source]] of old.entries()) {
        const link =
          A[i][j] +
          B.reduce((sum, own, l) => sum + u[l] * own[i][j], 0) +
          D.reduce((sum, own, k) => sum + old[k][0] * own[i][j], 0);
        change += source * (i !== j ? link : isSpm ? -0.5 * Math.exp(link) : link - 0.5);
      }
      const [f, v, q, tau] = [Math.exp(lnF), Math.exp(lnV), Math.exp(lnQ), 2 * Math.exp(transit[i])];
      const outflow = v ** (1 / 0.32);
      return [
        x + dt * change,
        s + dt * (x - 0.64 * Math.exp(decay[i]) * s - 0.32 * (f - 1)),
        lnF + (dt * s) / f,
        lnV + (dt * (f - outflow)) / (tau * v),
        lnQ + (dt * ((f * (1 - 0.6 ** (1 / f))) / 0.4 - (outflow * q) / v)) / (tau * q),
      ];
    });
  }
  const means = A.map((_, i) => scans.reduce((sum, row) => sum + row[i], 0) / scans.length);
  return scans.map((row) => row.map((value, i) => value - means[i]));
}
