/** What every report of a sampler shows of its chains. */
import type { Matrix, Table } from "../../data/table.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Block, Section } from "../../report/presentation.ts";

export interface Sampled {
  diagnostics: Table<{ parameter: string; rHat: number | null; ess: number | null }>;
  multivariateRHat: number;
  traces: Matrix;
  chains: number;
  converged: boolean;
}

const MOST_TRACES = 4;

export const CHAIN_REFERENCE =
  "Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner P-C (2021). Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 16, 667-718.";

const drawsOf = ({ traces, chains }: Sampled): number => traces.values.length / traces.columns / chains;

function extremes({ diagnostics: { rows } }: Sampled): { rHat: number; ess: number } {
  return {
    rHat: Math.max(1, ...rows.map(({ rHat }) => rHat ?? 1)),
    ess: Math.round(Math.min(...rows.map(({ ess }) => ess ?? Infinity))),
  };
}

export function chainSentence(result: Sampled): string {
  const [{ chains }, { rHat, ess }] = [result, extremes(result)];
  const source = chains > 1 ? `each of ${chains} chains` : "one chain";
  return `We kept ${count(drawsOf(result))} draws from ${source}. The largest R-hat was ${rHat.toFixed(2)} and the least effective sample size ${count(ess)} (Vehtari et al., 2021).`;
}

/** The traces are those of the scalars that mixed worst. */
export function chainSection(result: Sampled): Section {
  const [{ diagnostics, traces, chains, converged }, { rHat, ess }] = [result, extremes(result)];
  const draws = drawsOf(result);
  const plots = diagnostics.rows
    .flatMap(({ parameter, ess }, column) => (ess === null ? [] : [{ parameter, ess, column }]))
    .sort((a, b) => a.ess - b.ess)
    .slice(0, MOST_TRACES)
    .map(({ parameter, ess, column }): Block => {
      const trace = (chain: number): Float64Array =>
        Float64Array.from(
          { length: draws },
          (_, draw) => traces.values[(chain * draws + draw) * traces.columns + column],
        );
      const caption = `${parameter}: an effective size of ${count(Math.round(ess))}.`;
      return { type: "traces", chains: Array.from({ length: chains }, (_, i) => trace(i)), label: parameter, caption };
    });
  return {
    heading: "Chains",
    lead: "R-hat is near 1 when the chains agree. The traces are those of the scalars that mixed most slowly.",
    overview: [
      {
        Draws: `${chains} × ${count(draws)}`,
        "Largest R-hat": rHat.toFixed(3),
        "Multivariate R-hat": decimal(result.multivariateRHat),
        "Least effective size": count(ess),
      },
    ],
    finding: converged ? undefined : "The chains disagree, so the results above cannot be trusted.",
    blocks: [...plots, { type: "table", table: diagnostics, caption: "The posterior of each scalar" }],
  };
}
