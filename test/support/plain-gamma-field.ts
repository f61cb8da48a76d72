/** The thesis's sampler of the hierarchical gamma field, with its errors corrected: the largest atoms, all of them in view. */
import { seeded } from "../../examples/random.ts";

export interface PlainModel {
  points: { at: number[]; group: number }[];
  studies: number[];
  atoms: number;
  baseMass: number;
  /** The shape and rate of the gamma priors on β and τ. */
  ratePrior: number[];
  kernelSd: number[];
  /** A uniform place in the window, whether it holds a place, and a kernel's mass inside it. */
  anywhere(uniform: () => number): number[];
  holds(at: number[]): boolean;
  inside(at: number[], sd: number): number;
}

export interface PlainDraw {
  sds: number[];
  baseRate: number;
  groupRate: number;
  occupied: number;
  expectedFoci: number[];
}

/** Abramowitz and Stegun's formula 26.2.17, good to 10⁻⁷. */
export function normalBelow(z: number): number {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const series = t * (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
  const tail = (series * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  return z > 0 ? 1 - tail : tail;
}

function lnGamma(x: number): number {
  if (x < 6) return lnGamma(x + 3) - Math.log(x * (x + 1) * (x + 2));
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + 1 / (12 * x) - 1 / (360 * x * x * x);
}

/** For x up to about 10. */
function exponentialIntegral(x: number): number {
  let total = -0.5772156649015329 - Math.log(x);
  for (let k = 1, term = x; Math.abs(term) > 1e-12; term *= -x / ++k) total += term / k;
  return total;
}

const sum = (values: number[]): number => values.reduce((total, own) => total + own, 0);

function squaredDistance(a: number[], b: number[]): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] - b[i]) * (a[i] - b[i]);
  return total;
}

/** Each call of what it returns is a sweep. */
export function plainGammaField(model: PlainModel, seed: number): () => PlainDraw {
  const { points, studies, baseMass, ratePrior, kernelSd } = model;
  const [{ uniform, normal }, dimensions] = [seeded(seed), points[0].at.length];
  const accepts = (lnRatio: number): boolean => Math.log(uniform()) < lnRatio;

  /** The logarithm of a gamma draw, by Marsaglia and Tsang's method. */
  function lnGammaDraw(shape: number, rate: number): number {
    if (shape < 1) return lnGammaDraw(shape + 1, rate) + Math.log(uniform()) / shape;
    for (const d = shape - 1 / 3; ; ) {
      const z = normal();
      const root = 1 + z / Math.sqrt(9 * d);
      const v = root * root * root;
      if (v > 0 && accepts((z * z) / 2 + d - d * v + d * Math.log(v))) return Math.log((d * v) / rate);
    }
  }

  /** A random walk on the logarithm. `density` is that of the logarithm. */
  function walk(from: number, step: number, density: (value: number) => number): number {
    const to = from * Math.exp(step * normal());
    return accepts(density(to) - density(from)) ? to : from;
  }

  const sds = studies.map(() => Math.sqrt(kernelSd[0] * kernelSd[1]));
  const atoms = Array.from({ length: model.atoms }, (_, m) => {
    const [at, jump] = [model.anywhere(uniform), Math.exp(-m / baseMass)];
    const [masses, lnMasses] = [sds.map(() => jump), sds.map(() => Math.log(jump))];
    return { at, jump, masses, lnMasses, inside: sds.map((sd) => model.inside(at, sd)), members: points.slice(0, 0) };
  });
  const [weights, exposure] = [
    new Float64Array(atoms.length),
    (masses: number[], inside: number[]) => sum(studies.map((n, j) => n * masses[j] * inside[j])),
  ];
  let [baseRate, groupRate] = [1, 1];

  function assign(): void {
    for (const atom of atoms) atom.members = [];
    for (const point of points) {
      let total = 0;
      for (let m = 0; m < atoms.length; m++) {
        total +=
          atoms[m].masses[point.group] *
          Math.exp(-squaredDistance(point.at, atoms[m].at) / (2 * sds[point.group] * sds[point.group]));
        weights[m] = total;
      }
      const level = total * uniform();
      atoms[weights.findIndex((own) => own >= level)].members.push(point);
    }
  }

  function moveAtoms(): void {
    for (const atom of atoms) {
      const precision = sum(atom.members.map(({ group }) => 1 / (sds[group] * sds[group])));
      const mean = (axis: number): number =>
        sum(atom.members.map(({ at, group }) => at[axis] / (sds[group] * sds[group]))) / precision;
      const at =
        precision > 0
          ? atom.at.map((_, axis) => mean(axis) + normal() / Math.sqrt(precision))
          : model.anywhere(uniform);
      if (model.holds(at)) {
        const inside = sds.map((sd) => model.inside(at, sd));
        if (accepts(exposure(atom.masses, atom.inside) - exposure(atom.masses, inside)))
          [atom.at, atom.inside] = [at, inside];
      }
      const counts = studies.map((_, j) => atom.members.filter(({ group }) => group === j).length);
      atom.lnMasses = studies.map((n, j) => lnGammaDraw(atom.jump + counts[j], groupRate + n * atom.inside[j]));
      atom.masses = atom.lnMasses.map(Math.exp);
    }
  }

  const leastJump = (but?: object): number =>
    atoms.reduce((least, own) => (own === but ? least : Math.min(least, own.jump)), Infinity);

  function moveJumpsAndRates(): void {
    const [shape, rate] = ratePrior;
    for (const atom of atoms) {
      const [others, slope] = [leastJump(atom), studies.length * Math.log(groupRate) - baseRate + sum(atom.lnMasses)];
      const truncation = (jump: number): number => baseMass * exponentialIntegral(baseRate * Math.min(jump, others));
      atom.jump = walk(atom.jump, 1, (jump) => slope * jump - studies.length * lnGamma(jump) - truncation(jump));
    }
    const [jumps, masses, least] = [
      sum(atoms.map((own) => own.jump)),
      sum(atoms.map((own) => sum(own.masses))),
      leastJump(),
    ];
    groupRate = Math.exp(lnGammaDraw(shape + studies.length * jumps, rate + masses));
    baseRate = walk(
      baseRate,
      0.8,
      (own) => shape * Math.log(own) - (rate + jumps) * own - baseMass * exponentialIntegral(own * least),
    );
  }

  function moveKernel(j: number): void {
    const squares = atoms.flatMap((atom) =>
      atom.members.filter(({ group }) => group === j).map(({ at }) => squaredDistance(at, atom.at)),
    );
    const terms = dimensions * squares.length + 2;
    const proposal = sds[j] * Math.exp((1.7 * normal()) / Math.sqrt(terms));
    if (proposal < kernelSd[0] || proposal > kernelSd[1]) return;
    const inside = atoms.map(({ at }) => model.inside(at, proposal));
    const density = (sd: number): number => -terms * Math.log(sd) - sum(squares) / (2 * sd * sd);
    const exposed = studies[j] * sum(atoms.map((atom, m) => atom.masses[j] * (inside[m] - atom.inside[j])));
    if (!accepts(density(proposal) - density(sds[j]) - exposed)) return;
    sds[j] = proposal;
    for (const [m, atom] of atoms.entries()) atom.inside[j] = inside[m];
  }

  return () => {
    assign();
    moveAtoms();
    moveJumpsAndRates();
    for (const j of studies.keys()) moveKernel(j);
    const expectedFoci = studies.map((_, j) => sum(atoms.map((atom) => atom.masses[j] * atom.inside[j])));
    return {
      sds: [...sds],
      baseRate,
      groupRate,
      occupied: atoms.filter((own) => own.members.length > 0).length,
      expectedFoci,
    };
  };
}
