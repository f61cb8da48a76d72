/** What the report and the summary of a twin likelihood fit show. */
import type { TwinAceResult } from "../../generated/types.ts";
import { count } from "../../report/numbers.ts";
import type { Presentation, Section } from "../../report/presentation.ts";
import { unitOf } from "../study/words.ts";
import { alphaOf, factsOf, fittedValues, sectionsOf, sharedMethods } from "./sections.ts";

const NEALE = "Neale MC, Cardon LR (1992). Methodology for Genetic Studies of Twins and Families. Kluwer.";

function comparison(result: TwinAceResult): Section[] {
  const { models, bestModel, locations, mask } = result;
  if (!models || !bestModel) return [];
  const best = fittedValues(bestModel, result);
  const overview = models.map(({ model, parameters, logLikelihood, aic }, i) => {
    const [deviance, criterion] = [logLikelihood, aic].map((map) => fittedValues(map, result)[0]);
    return {
      Model: model,
      Parameters: String(parameters),
      ...(locations === 1
        ? { "−2 ln L": (-2 * deviance).toFixed(3), AIC: criterion.toFixed(3) }
        : { [`Best at so many ${unitOf(mask)}`]: count(best.filter((own) => own === i + 1).length) }),
    };
  });
  return [{ heading: "Models", lead: "Compared by AIC, which is lower for a better model", overview, blocks: [] }];
}

function methods(result: TwinAceResult): string {
  const { model, reml, unbounded, fwhm, shuffles, seed } = result.about.options;
  const { sample, fdr, clusters } = sharedMethods(result);
  const law = unbounded ? "χ²" : "mixtures of χ² distributions, since the variances were bounded by 0";
  return [
    fwhm && `The data were smoothed by a Gaussian kernel of FWHM ${fwhm}.`,
    `The ${model} twin model (Neale and Cardon 1992) was fitted by ${reml ? "restricted " : ""}maximum likelihood${sample}.`,
    model !== "E" && `Variance components were tested by likelihood ratios, referred to ${law}.`,
    result.intervals && `${100 - 100 * alphaOf(result)}% intervals come from the profile likelihood.`,
    result.locations > 1 && fdr,
    result.nullMaxima &&
      `The family-wise error rate of the test of A was controlled by its maximum in ${count(Number(shuffles))} permutations of zygosity among the pairs (seed ${seed}).`,
    clusters,
  ]
    .filter(Boolean)
    .join(" ");
}

export function present(result: TwinAceResult): Presentation {
  const { model, reml } = result.about.options;
  const lead = `${model} by ${reml ? "REML" : "maximum likelihood"}; likelihood-ratio test of A = 0`;
  return {
    title: "Twin heritability",
    facts: factsOf(result),
    sections: [...sectionsOf(result, lead), ...comparison(result)],
    methods: methods(result),
    references: [NEALE],
  };
}
