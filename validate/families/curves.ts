/** The error rates of the tests and bands of varying coefficients, and the choice of components. */
import { functionalPca, type VaryingCoefficientsOptions, varyingCoefficients } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { type Check, rateWithin, rejected } from "../check.ts";
import { curveStudies, type Setting, SPECTRA } from "../curves/settings.ts";

const [RUNS, DRAWS, PCA_RUNS] = [1000, 499, 100];
const SMALL = { subjects: 100, nodes: 40, spectrum: SPECTRA.polynomial.slice(0, 20) };

async function* errorRates(name: string, setting: Setting, more: Partial<VaryingCoefficientsOptions> = {}) {
  const draw = curveStudies(setting, seeded(1));
  const [global, local, constant, f, band]: number[][] = [[], [], [], [], []];
  for (let seed = 0; seed < RUNS; seed++) {
    const { responses } = await varyingCoefficients({
      ...draw(),
      test: "x",
      constant: "x",
      draws: DRAWS,
      seed,
      threads: 1,
      ...more,
    });
    const [{ tests, coefficients }] = responses;
    const { simultaneousLower: lower, simultaneousUpper: upper } = coefficients[1];
    global.push(tests[0].p);
    local.push(Math.min(...tests[0].pFwe));
    constant.push(tests[1].p);
    f.push(tests[0].functionalF?.p ?? Number.NaN);
    band.push(Number(lower.every((own, m) => own <= 0 && upper[m] >= 0)));
  }
  const rates = {
    "Global test": global,
    "Any node, corrected": local,
    "Test of constancy": constant,
    "Band misses": band,
  };
  for (const [what, p] of Object.entries(rates)) yield rateWithin(`${what}, ${name}`, 5, rejected(p), 3.5, 6.5);
  if (!more.multipliers) yield rateWithin(`Functional F, ${name}`, 5, rejected(f), 3.5, 8);
}

async function* componentCounts(): AsyncGenerator<Check> {
  const cases = [
    ...(["aic", "bic", "cv", "parallel"] as const).map((select) => ({ select, spectrum: [1, 0.6, 0.3] })),
    { select: "parallel" as const, spectrum: [] },
  ];
  for (const { select, spectrum } of cases) {
    const draw = curveStudies({ ...SMALL, spectrum }, seeded(2));
    let right = 0;
    for (let seed = 0; seed < PCA_RUNS; seed++) {
      const { responses } = await functionalPca({ data: draw().data, select, seed, threads: 1 });
      right += Number(responses[0].components === spectrum.length);
    }
    const ours = (100 * right) / PCA_RUNS;
    const what = `\`${select}\` finds ${spectrum.length} components of ${spectrum.length}`;
    yield { what, published: "", ours: `${ours}%`, tolerance: "at least 90%", passed: ours >= 90 };
  }
}

export async function* validate(): AsyncGenerator<Check> {
  for (const [name, spectrum] of Object.entries(SPECTRA)) yield* errorRates(`${name} spectrum`, { spectrum });
  const gapped = { ...SMALL, incomplete: 0.3 };
  yield* errorRates("missing nodes", gapped);
  yield* errorRates("missing nodes, `whole`", gapped, { multipliers: "whole" });
  yield* componentCounts();
}
