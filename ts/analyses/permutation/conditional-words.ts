/** What the report of a conditional permutation calls things. */
import type { AssignmentSummary } from "../../generated/types.ts";
import { count } from "../../report/numbers.ts";

/** The paper's, on the z scale. */
export const CLUSTER_THRESHOLD = 3.1;

export const HEDLIN =
  "Hedlin H, Caffo B, Mahfoud Z, Bassett SS (2009). Covariate-adjusted nonparametric analysis of magnetic resonance images using Markov chain Monte Carlo. Johns Hopkins University, Department of Biostatistics Working Papers.";

export const SCHEME_NAMES: Record<AssignmentSummary["scheme"], string> = {
  conditional: "Conditional",
  ordinary: "Ordinary permutation",
  strata: "Within crossed strata",
  propensityBins: "Within propensity bins",
};

export const SAMPLER_NAMES: Record<AssignmentSummary["sampler"], string> = {
  enumeration: "enumerated",
  exact: "drawn independently and exactly",
  chain: "drawn by runs of a Markov chain from a common hub",
  metropolis: "drawn by a Metropolis chain",
};

/** A count, from its base-10 logarithm. */
export function power(log10: number): string {
  if (log10 < 9) return count(Math.round(10 ** log10));
  const exponent = Math.floor(log10 + 2e-4);
  return `${(10 ** (log10 - exponent)).toFixed(2)} × 10^${exponent}`;
}

/** Such as `5,000 of 4.25 × 10^43`. */
export function describeAssignments({ run, sampler, scheme, counted, log10Possible }: AssignmentSummary): string {
  if (sampler === "enumeration") return `all ${count(run)}`;
  return `${count(run)} of ${counted || scheme !== "conditional" ? "" : "about "}${power(log10Possible[scheme])}`;
}
