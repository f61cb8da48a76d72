/** The methods paragraph of a single-index fit. */
import { listed } from "../../data/frame.ts";
import type { SingleIndexResult } from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";

export const LI =
  "Li J, Huang C, Zhu H (2017). A functional varying-coefficient single-index model for functional response data. Journal of the American Statistical Association.";

export const levelOf = ({ about }: SingleIndexResult): string => `${decimal(100 * (1 - Number(about.options.alpha)))}%`;

export function methodsOf(result: SingleIndexResult): string {
  const { responses, coefficientNames, indexNames, tests, comparison, about } = result;
  const [{ refined, bands }, { options }] = [responses[0], about];
  const given = ["bandwidth", "subjectBandwidth", "linkBandwidth"].filter((name) => options[name] != null);
  const uses = [bands && `${levelOf(result)} intervals and bands`, tests.length > 0 && "p-values"].filter(Boolean);
  const names = listed(responses.map(({ name }) => name));
  return [
    `The curves of ${count(result.subjects)} subjects (${names}) were fitted by a functional varying-coefficient single-index model (Li, Huang and Zhu, 2017).`,
    coefficientNames.length > 0 &&
      `The coefficients of ${listed(coefficientNames, 30)} varied along the curve, and were estimated by local linear smoothing with a Gaussian kernel.`,
    indexNames.length > 0 &&
      `The whole curve was shifted by an unknown function of one linear combination of ${listed(indexNames, 30)}, estimated by local linear smoothing with a biweight kernel, from several starts.`,
    refined &&
      "The index and its link were then refined by weighting the nodes with the inverse covariance of the residual curves.",
    given.length === 0
      ? "Bandwidths were chosen by leaving out one subject at a time, and that of the subjects' own curves by generalised cross-validation."
      : `Bandwidths were fixed (${given.map((name) => `${name} ${options[name]}`).join(", ")}) or else chosen by cross-validation.`,
    responses.some(({ missing }) => missing > 0) && "Subjects with missing nodes contributed the nodes that they had.",
    uses.length > 0 &&
      `A wild bootstrap of ${count(Number(options.draws))} draws, with the bandwidths and node weights held fixed, gave ${uses.join(", and ")}.`,
    comparison &&
      `Placements of the covariates were compared by ${options.folds ?? 10}-fold cross-validation over subjects.`,
  ]
    .filter(Boolean)
    .join(" ");
}
