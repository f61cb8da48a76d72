/** The log-Gaussian Cox process on the working-memory data, and on its paper's two simulations. */
import { type Image, type LgcpOptions, type LgcpResult, lgcp, readImage } from "voxstat";
import { workingMemory } from "../../bench/point-process/working-memory.ts";
import { type Random, seeded } from "../../examples/random.ts";
import { indices } from "../../ts/data/frame.ts";
import type { Check } from "../check.ts";
import { poisson, powerExponentialField } from "../point-process/lgcp-simulation.ts";

const SHORT: Partial<LgcpOptions> = { draws: 150, warmup: 70, mapDraws: 100 };
const STUDIES = 200;

/** A scalar's draws, ascending. */
function drawsOf({ diagnostics, traces }: LgcpResult, name: string): number[] {
  const column = diagnostics.rows.findIndex(({ parameter }) => parameter === name);
  return Array.from(traces.values.filter((_, i) => i % traces.columns === column)).sort((a, b) => a - b);
}

const quantile = (sorted: number[], share: number): number => sorted[Math.round(share * (sorted.length - 1))];

function within(what: string, published: number[], ours: number[], margin: number, digits: number): Check {
  const shown = (values: number[]): string => values.map((own) => own.toFixed(digits)).join(", ");
  const passed = published.every((own, i) => Math.abs(own - ours[i]) <= margin);
  return {
    what,
    published: shown(published),
    ours: shown(ours),
    tolerance: `± ${Number(margin.toPrecision(3))}`,
    passed,
  };
}

async function* realData(): AsyncGenerator<Check> {
  const summary = (fit: LgcpResult, name: string): number[] => {
    const row = fit.diagnostics.rows.find(({ parameter }) => parameter === name);
    return row ? [row.mean, row.lower, row.upper] : [];
  };
  const fits = [
    ["Working memory", {}, [-0.22, -0.337, -0.12], [12.8, 11.57, 14.14], 90, 22.45],
    ["By `laplace`", { laplace: true, draws: 120 }, [-0.22, -0.337, -0.12], [12.8, 11.57, 14.14], 90, 22.45],
    ["With no random effects", { publication: undefined }, [-0.309, -0.151], [11.67, 10.97, 12.36], 66, 76.93],
  ] as const;
  for (const [name, more, age, foci, coverage, score] of fits) {
    const fit = await lgcp({ ...workingMemory(), ...SHORT, draws: 200, mapDraws: 4, ...more });
    const ends = age.length > 2 ? "mean and 95% interval" : "95% interval";
    yield within(`${name}: age, ${ends}`, [...age], summary(fit, "mu[age_std]").slice(-age.length), 0.05, 3);
    if (fit.randomEffects.rows.length > 0)
      yield within("Sample size, 95% interval", [-0.088, 0.064], summary(fit, "b[inv_sqrt_n_std]").slice(1), 0.05, 3);
    yield within("Foci of a verbal study, mean and 95% interval", [...foci], summary(fit, "foci[verbal]"), 0.5, 2);
    yield within("Counts inside their interval, %", [coverage], [100 * fit.countCheck.coverage], 4, 1);
    yield within("Interval score", [score], [fit.countCheck.intervalScore], 0.2 * score, 2);
  }
}

interface Brain {
  mask: Image;
  voxels: number[];
  world(voxel: number): number[];
}

const covariatesOf = ({ uniform }: Random): { type: number; z3: number; z4: number } => ({
  type: 1 + Number(uniform() < 0.5),
  z3: 2 * uniform() - 1,
  z4: Number(uniform() < 0.5),
});

/** A study with no foci gets one outside the mask, so that it stays in the corpus. */
function rowsOf(study: number, foci: number[], facts: object, { world }: Brain): Record<string, number>[] {
  return (foci.length > 0 ? foci.map(world) : [[500, 0, study]]).map(([x, y, z]) => ({ study, x, y, z, ...facts }));
}

const MODEL: Partial<LgcpOptions> = { ...SHORT, group: "type", global: ["z3", "z4"], standardize: false };

async function* fromTheModel(brain: Brain): AsyncGenerator<Check> {
  const random = seeded(1);
  const truths: [name: string, truth: number, lower: number, upper: number][] = [
    ["mu[type[1]]", -13.7, -13.99, -13.48],
    ["mu[type[2]]", -14.2, -14.47, -13.86],
    ["sigma[type[1]]", 1.2, 1.01, 1.38],
    ["sigma[type[2]]", 1.6, 1.43, 1.81],
    ["rho[type[1]]", 0.01, 0.0069, 0.0127],
    ["rho[type[2]]", 0.02, 0.0169, 0.0315],
    ["b[z3]", 0.2, 0.022, 0.252],
    ["b[z4]", 0.1, 0.032, 0.165],
  ];
  const cumulative = [0, 1].map((type) => {
    const [mu, sigma, rho] = [0, 2, 4].map((first) => truths[first + type][1]);
    const field = powerExponentialField(brain.mask.shape, 2, rho, random);
    let sum = 0;
    return brain.voxels.map((voxel) => {
      sum += 8 * Math.exp(mu + sigma * field[voxel]);
      return sum;
    });
  });
  const foci = indices(STUDIES).flatMap((study) => {
    const facts = covariatesOf(random);
    const below = cumulative[facts.type - 1];
    const total = below[below.length - 1];
    const levels = indices(poisson(total * Math.exp(0.2 * facts.z3 + 0.1 * facts.z4), random)).map(
      () => total * random.uniform(),
    );
    return rowsOf(
      study,
      levels.map((level) => brain.voxels[below.findIndex((own) => own >= level)]),
      facts,
      brain,
    );
  });
  const fit = await lgcp({ foci, mask: brain.mask, ...MODEL, mapDraws: 4 });
  let covered = 0;
  for (const [name, truth, lower, upper] of truths) {
    const [least, low, high, most] = [0.005, 0.025, 0.975, 0.995].map((share) => quantile(drawsOf(fit, name), share));
    const [ratio, isField] = [(high - low) / (upper - lower), !name.startsWith("b")];
    covered += Number(least <= truth && truth <= most);
    yield {
      what: `Setup 1: 95% interval of \`${name}\`, truly ${truth}`,
      published: `${lower}, ${upper}`,
      ours: [low, high].map((own) => own.toPrecision(Math.abs(own) > 10 ? 4 : 3)).join(", "),
      tolerance: isField ? "width within a factor of 2" : "",
      passed: isField ? ratio >= 0.5 && ratio <= 2 : undefined,
    };
  }
  yield {
    what: "Truths inside their 99% interval",
    published: "8",
    ours: String(covered),
    tolerance: "at least 7",
    passed: covered >= 7,
  };
}

async function* fromRegions(brain: Brain): AsyncGenerator<Check> {
  const random = seeded(2);
  const ball = (centre: number[], radius: number): number[] =>
    brain.voxels.filter((voxel) => Math.hypot(...brain.world(voxel).map((own, i) => own - centre[i])) <= radius);
  const regions = [ball([24, -4, -18], 9), ball([-24, -4, -18], 9), [-30, 30].flatMap((x) => ball([x, 26, -14], 15))];
  const labels = new Uint8Array(brain.mask.data.length);
  for (const [i, region] of regions.entries()) for (const voxel of region) labels[voxel] = i + 1;
  const foci = indices(STUDIES).flatMap((study) => {
    const facts = covariatesOf(random);
    const effect = -indices(20).reduce((sum) => sum + Math.log(random.uniform()), 0) / 20;
    const own = indices(poisson(effect * (5 + 2 * facts.z3 + 2 * facts.z4), random)).map(() => {
      const chance = random.uniform();
      const region = chance < 0.55 ? regions[facts.type - 1] : chance < 0.85 ? regions[2] : brain.voxels;
      return region[Math.floor(region.length * random.uniform())];
    });
    return rowsOf(study, own, facts, brain);
  });
  const fit = await lgcp({ foci, mask: brain.mask, ...MODEL, draws: 50, regions: { ...brain.mask, data: labels } });
  const share = (type: number, label: number): number =>
    fit.regions.rows.find(
      (row) => row.group === `${type}` && row.region === `region ${label}` && row.quantity === "share",
    )?.median ?? Number.NaN;
  yield within(
    "Setup 2: each type's share of foci in its amygdala, truly 0.55",
    [0.43, 0.42],
    [share(1, 1), share(2, 2)],
    0.08,
    3,
  );
  yield within("In the orbitofrontal cortex, truly 0.30", [0.25, 0.23], [share(1, 3), share(2, 3)], 0.08, 3);
}

export async function* validate(): AsyncGenerator<Check> {
  const mask = await readImage(workingMemory().mask);
  const [nx, ny] = mask.shape;
  const world = (voxel: number): number[] => {
    const at = [voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / nx / ny)];
    return at.map((own, axis) => mask.affine[axis][axis] * own + mask.affine[axis][3]);
  };
  const brain = { mask, world, voxels: indices(mask.data.length).filter((voxel) => mask.data[voxel] > 0) };
  yield* realData();
  yield* fromTheModel(brain);
  yield* fromRegions(brain);
}
