/** The size and power of the global test of curves, its limit for many subjects, and its scans of real genotypes. */
import { type CurveGlobalTestOptions, curveGlobalPower, curveGlobalTest } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { indices } from "../../ts/data/frame.ts";
import { type Check, rateWithin, rejected } from "../check.ts";
import { curveStudies, type Setting, SPECTRA } from "../curves/settings.ts";
import { realScans } from "../genetics/curve-scans.ts";

const [NULL_RUNS, POWER_RUNS, DRAWS] = [1000, 100, 199];
const SMALL = { subjects: 100, nodes: 20, spectrum: SPECTRA.polynomial.slice(0, 15) };
const SIGNALS = {
  broad: (s: number): number => 0.2 + 0.05 * Math.sin(2 * Math.PI * s),
  local: (s: number): number => 0.3 * Math.exp(-0.5 * ((s - 0.4) / 0.02) ** 2),
};
/** The power at λ = 0.01, at λ = 1, by signal to noise, by minimum p, and of the integrated test. */
const LIMITS = [
  ["polynomial", 1, [0.41, 0.72, 0.43, 0.63, 0.98]],
  ["polynomial", 10, [0.5, 0.38, 0.48, 0.62, 0.06]],
  ["exponential", 1, [0.66, 0.82, 0.68, 0.79, 0.95]],
  ["exponential", 10, [0.69, 0.53, 0.62, 0.7, 0.1]],
] as const;

/** In per cent: of this test, of its least p taken as it is, of FADTTS and of the F test. */
async function rates(setting: Setting, runs: number, more: Partial<CurveGlobalTestOptions> = {}): Promise<number[]> {
  const [draw, all] = [curveStudies(setting, seeded(1)), [] as (number | undefined)[][]];
  for (const seed of indices(runs)) {
    const own = await curveGlobalTest({ ...draw(), test: "x", draws: DRAWS, seed, threads: 1, ...more });
    all.push([own.p, Math.min(...(own.lambdas?.rows ?? []).map(({ p }) => p)), own.fadtts?.p, own.functionalF?.p]);
  }
  return all[0].map((_, k) => rejected(all.map((own) => own[k] ?? Number.NaN)));
}

async function* simulations(name: string, spectrum: number[]): AsyncGenerator<Check> {
  const [size, uncalibrated] = await rates({ spectrum }, NULL_RUNS);
  yield rateWithin(`Size, ${name} spectrum`, 5, size, 3.5, 6.5);
  yield {
    what: "… of the least p, uncalibrated",
    published: "8 to 10%",
    ours: `${uncalibrated.toFixed(1)}%`,
    tolerance: "",
  };
  for (const [signal, effect] of Object.entries(SIGNALS)) {
    const [ours, , fadtts, f] = await rates({ spectrum, effect }, POWER_RUNS);
    const isLocal = signal === "local";
    yield {
      what: `… power for a ${signal} signal`,
      published: isLocal ? "far over FADTTS" : "slightly under FADTTS",
      ours: `${ours}% (FADTTS ${fadtts}%, F test ${f}%)`,
      tolerance: isLocal ? "30 points over, or more" : "0 to 20 points under",
      passed: isLocal ? ours >= fadtts + 30 : ours <= fadtts && ours >= fadtts - 20,
    };
  }
}

async function* limits(): AsyncGenerator<Check> {
  for (const [name, component, expected] of LIMITS) {
    const [eigenvalues, subjects] = [SPECTRA[name], 10_000];
    const componentEffects = eigenvalues.map((own, l) => (l + 1 === component ? 4 * Math.sqrt(own / subjects) : 0));
    const study = { eigenvalues, componentEffects, subjects };
    const { lambdas, power, integratedPower } = await curveGlobalPower(study);
    const ruled = await curveGlobalPower({ ...study, lambdaRule: "signalToNoise" });
    const ours = [lambdas.rows[0].power, lambdas.rows[20].power, ruled.power, power, integratedPower];
    yield {
      what: `Limit, ${name} spectrum, component ${component}: λ = 0.01, λ = 1, signal to noise, minimum p, integrated`,
      published: expected.map((own) => own.toFixed(2)).join(", "),
      ours: ours.map((own) => own.toFixed(2)).join(", "),
      tolerance: "±0.03",
      passed: ours.every((own, k) => Math.abs(own - expected[k]) <= 0.03),
    };
  }
}

export async function* validate(): AsyncGenerator<Check> {
  yield* realScans();
  yield* limits();
  for (const [name, spectrum] of Object.entries(SPECTRA)) yield* simulations(name, spectrum);
  const others: [string, Setting, Partial<CurveGlobalTestOptions>][] = [
    ["λ by signal to noise", SMALL, { lambdaRule: "signalToNoise" }],
    ["`refit`, with 99 draws", SMALL, { method: "refit", draws: 99 }],
    ["gaps in 30% of the curves", { ...SMALL, incomplete: 0.3 }, {}],
    ["30 subjects and 40 nodes", { ...SMALL, subjects: 30, nodes: 40 }, {}],
  ];
  for (const [name, setting, more] of others)
    yield rateWithin(`Size in a smaller study: ${name}`, 5, (await rates(setting, NULL_RUNS, more))[0], 3.5, 6.5);
}
