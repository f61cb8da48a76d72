/** What the reports and the commands' summaries show of Boltzmann machines and fitted families. */
import { indices } from "../../data/frame.ts";
import type { Matrix } from "../../data/table.ts";
import type { BoltzmannInferResult, BoltzmannLearnResult, FitExponentialFamilyResult } from "../../generated/types.ts";
import type { AnyResult } from "../../io/result/summary.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Block, Presentation } from "../../report/presentation.ts";
import { structureBlocks, THESIS } from "./network-presentation.ts";

const METHODS: Record<string, string> = {
  exact: "exact summation",
  meanField: "naive mean field",
  linearResponse: "naive mean field with linear response",
  tap: "the TAP equations",
  cumulant: "the second-order cumulant expansion",
  adaptiveTap: "adaptive TAP",
  loopy: "loopy belief propagation",
};

const methodOf = ({ about }: AnyResult): string => METHODS[String(about.options.method)];

function square(
  matrix: Matrix | undefined,
  scale: string,
  caption: string,
  names = indices(matrix?.columns ?? 0).map(String),
): Block[] {
  return matrix ? [{ type: "matrix", values: matrix.values, rows: names, columns: names, scale, caption }] : [];
}

export function presentInfer(result: BoltzmannInferResult): Presentation {
  const { means, covariances, logPartition, isBound, converged } = result;
  const overview = {
    [isBound ? "ln Z, at least" : "ln Z"]: logPartition.toFixed(6),
    "Mean of the means": decimal(means.reduce((a, b) => a + b) / means.length),
    Converged: converged ? "yes" : "no",
  };
  const blocks: Block[] = [
    {
      type: "scatter",
      points: { x: indices(means.length), y: means },
      x: { label: "Unit" },
      y: { label: "Mean" },
      caption: "Each unit's mean.",
    },
    ...square(covariances, "Covariance", "The covariances."),
  ];
  return {
    title: "A Boltzmann machine",
    facts: [["Units", count(means.length)]],
    sections: [{ heading: "Moments", lead: `by ${methodOf(result)}`, overview: [overview], blocks }],
    methods: `Moments and the normaliser were computed by ${methodOf(result)} (Højen-Sørensen 2001), using voxstat ${result.about.version}.`,
    references: [THESIS],
  };
}

export function presentLearn(result: BoltzmannLearnResult): Presentation {
  const { couplings, units, network, logLikelihood, iterations, converged, cases, about } = result;
  const overview = {
    "Log likelihood": logLikelihood.toFixed(3),
    Iterations: count(iterations),
    Converged: converged ? "yes" : "no",
  };
  const blocks = network ? structureBlocks(network) : square(couplings, "Coupling", "The couplings J.", units);
  return {
    title: network ? "A fitted Markov network" : "A fitted Boltzmann machine",
    facts: [
      ["Cases", decimal(cases)],
      ["Units", count((units ?? network?.variables ?? []).length)],
    ],
    sections: [{ heading: "The fit", lead: `with moments by ${methodOf(result)}`, overview: [overview], blocks }],
    methods: `The model was fitted by matching its moments to the data's, with those from ${methodOf(result)}${about.options.penalty ? `, under a ridge penalty of ${about.options.penalty}` : ""} (Højen-Sørensen 2001), using voxstat ${about.version}.`,
    references: [THESIS],
  };
}

export function presentFamily({ solutions, densities, about }: FitExponentialFamilyResult): Presentation {
  const divergence = about.options.divergence === "moments" ? "KL(p‖q), which matches moments" : "KL(q‖p)";
  const x = densities.rows.map((row) => row.x);
  const curves = (["target", "fitted"] as const).map((label) => ({
    label,
    x,
    y: densities.rows.map((row) => row[label]),
  }));
  const overview = solutions.map((own) => ({
    Mean: own.mean.toFixed(6),
    Precision: own.precision.toFixed(6),
    Divergence: decimal(own.divergence),
    "Variance of weights": decimal(own.weightVariance),
  }));
  return {
    title: "A fitted exponential family",
    facts: [["Minima", count(solutions.length)]],
    sections: [
      {
        heading: "The fits",
        lead: `by ${divergence}`,
        overview,
        blocks: [
          {
            type: "curves",
            curves,
            x: { label: "x" },
            y: { label: "Density" },
            caption: "The target and the best fit.",
          },
        ],
      },
    ],
    methods: `The density was approximated within an exponential family by minimising ${divergence}, using voxstat ${about.version}.`,
    references: [THESIS],
  };
}
