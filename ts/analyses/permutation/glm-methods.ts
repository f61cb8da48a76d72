/** The methods paragraph of a permutation GLM. */
import type { PermutationGlmOptions, PermutationGlmResult } from "../../generated/types.ts";
import { count } from "../../report/numbers.ts";
import type { Presentation } from "../../report/presentation.ts";

/** The options as a result records them, with their defaults. */
export type Settings = PermutationGlmOptions & Required<Pick<PermutationGlmOptions, "alpha">>;

export const SHUFFLE_NOUNS = { permute: "permutations", flip: "sign flips", both: "permutations with sign flips" };

const WINKLER =
  "Winkler AM, Ridgway GR, Webster MA, Smith SM, Nichols TE (2014). Permutation inference for the general linear model. NeuroImage 92, 381–397.";
const SMITH =
  "Smith SM, Nichols TE (2009). Threshold-free cluster enhancement: addressing problems of smoothing, threshold dependence and localisation in cluster inference. NeuroImage 44, 83–98.";

const listed = (items: string[]): string => new Intl.ListFormat("en-GB").format([...new Set(items)]);

export function methods(
  result: PermutationGlmResult,
  settings: Settings,
  unit: string,
): Pick<Presentation, "methods" | "references"> {
  const { contrasts } = result;
  const tests = contrasts.map(({ type, tail }) => (type === "F" ? "F" : `${tail === "both" ? "two" : "one"}-sided t`));
  const shuffles = contrasts.map(({ shuffles: { exhaustive, run, by } }) => {
    const origin = settings.shufflesFrom ? "prespecified " : exhaustive ? "" : "random ";
    return `${exhaustive ? "all " : ""}${count(run)} ${origin}${SHUFFLE_NOUNS[by]}`;
  });
  const sentences = [
    `Data from ${count(result.subjects)} observations were analysed at ${count(result.locations)} ${unit} with a general linear model, using ${listed(tests)} tests.`,
    `Significance was assessed with ${listed(shuffles)}, counting the unshuffled data (Winkler et al., 2014).`,
    contrasts[0].weights[0].length > 1 && "Nuisance effects were handled by the Freedman-Lane method.",
    settings.tfce &&
      `Maps were enhanced by threshold-free cluster enhancement (Smith and Nichols, 2009; H = ${settings.tfceHeight}, E = ${settings.tfceExtent}, ${settings.tfceConnectivity} neighbours), integrated exactly${tests.includes("F") ? " after converting F to z" : ""}.`,
    settings.clusterThreshold !== undefined &&
      `Clusters were formed where the statistic exceeded ${settings.clusterThreshold} (${settings.connectivity} neighbours) and tested by extent and by mass.`,
    `The family-wise error rate was controlled at ${settings.alpha}${contrasts.length > 1 ? ", for each contrast separately," : ""} by the permutation distribution of the maximum statistic.`,
    `Computations used voxstat ${result.about.version} with seed ${result.seed}.`,
  ];
  return { methods: sentences.filter(Boolean).join(" "), references: settings.tfce ? [SMITH, WINKLER] : [WINKLER] };
}
