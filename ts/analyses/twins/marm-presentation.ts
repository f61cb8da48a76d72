/** What the report and the summary of TwinMARM show. */
import type { TwinMarmResult } from "../../generated/types.ts";
import { decimal } from "../../report/numbers.ts";
import type { Presentation, Section } from "../../report/presentation.ts";
import { factsOf, fittedValues, sectionsOf, sharedMethods, testSection } from "./sections.ts";

const PAPER =
  "Li Y, Gilmore JH, Wang J, Styner M, Lin W, Zhu H (2012). TwinMARM: two-stage multiscale adaptive regression methods for twin neuroimaging data. IEEE Transactions on Medical Imaging 31, 1100–1112.";

const testedIn = ({ about: { options } }: TwinMarmResult): string =>
  options.test ? [options.test].flat().join(" + ") : "the contrasts";

function waldSections(result: TwinMarmResult): Section[] {
  const { wald } = result;
  if (!wald) return [];
  const [heading, lead] = [`Test of ${testedIn(result)}`, "Wald test with the sandwich covariance, in any direction"];
  const section = testSection(heading, lead, [wald.statistic, "χ²"], wald, result);
  // The table of variables is in the first section.
  const blocks = section.blocks.filter((block) => block.type !== "table" || block.table === wald.clusters);
  return [{ ...section, blocks }];
}

function methods(result: TwinMarmResult): string {
  const { model, growth, randomField, stopping, varianceWeights } = result.about.options;
  const { sample, fdr, clusters } = sharedMethods(result);
  return [
    `The ${model} twin model was fitted by TwinMARM (Li et al. 2012)${sample}.`,
    `The coefficients, and then the variance components, were estimated with adaptive weights on ${result.scale} growing neighbourhoods (radii ${growth}^s, up to ${decimal(result.radius)} times the spacing of the locations)${stopping ? ", with local stopping" : ""}. The second stage had an ${varianceWeights === "free" ? "unstructured" : varianceWeights} working covariance.`,
    "Variance components were kept from being negative, and tested by one-sided Wald tests with sandwich covariances, referred to mixtures of χ² distributions.",
    result.wald && `We tested ${testedIn(result)} by a Wald test.`,
    fdr,
    randomField && "Family-wise p-values are the lesser of those from random field theory and Bonferroni's bound.",
    clusters,
  ]
    .filter(Boolean)
    .join(" ");
}

export function present(result: TwinMarmResult): Presentation {
  const early = fittedValues(result.varianceScale, result).filter((scale) => scale < result.scale).length;
  const lead = `${result.about.options.model} after ${result.scale} adaptive steps; one-sided Wald test of A = 0`;
  return {
    title: "TwinMARM",
    facts: [
      ...factsOf(result),
      ["Last radius", decimal(result.radius)],
      ["Stopped early", `${((100 * early) / result.locations).toFixed(0)}%`],
    ],
    sections: [...sectionsOf(result, lead), ...waldSections(result)],
    methods: methods(result),
    references: [PAPER],
  };
}
