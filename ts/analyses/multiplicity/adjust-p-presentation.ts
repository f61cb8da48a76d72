/** What the report and the command's summary show of adjusted p-values. */
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import type { AdjustPResult } from "../../generated/types.ts";
import { count } from "../../report/numbers.ts";
import type { Presentation } from "../../report/presentation.ts";
import { type Adjustments, adjustedSection } from "../study/adjusted-section.ts";
import { unitOf } from "../study/words.ts";
import { procedureOf, settingsOf } from "./words.ts";

function minusLog(p: ResultMap): ResultMap {
  const data = Float64Array.from(valuesOf(p), (value) => -Math.log10(value));
  return "kind" in p ? ({ ...p, data } as ResultMap) : data;
}

export function present(result: AdjustPResult): Presentation {
  const [{ alpha }, [name, sentence, reference], { draws, locations }] = [
    settingsOf(result),
    procedureOf(result),
    result,
  ];
  const adjustments: Adjustments = {
    heading: "Adjustments",
    lead: draws ? `${count(draws)} rows of statistics, counting the data's` : "from the p-values alone",
    statistic: result.statistic
      ? { map: result.statistic, label: "Statistic" }
      : { map: minusLog(result.p), label: "−log₁₀ p" },
    tests: [
      [name, result.pStepDown],
      ["Single-step", result.pSingleStep],
      ["Holm", result.pHolm],
      ["Bonferroni", result.pBonferroni],
      ["Benjamini-Hochberg", result.pFdr],
      ["Benjamini-Yekutieli", result.pFdrBy],
      ["Unadjusted", result.p],
    ],
    alpha,
    rejected: result.rejected,
    nullMaxima: result.nullMaxima && { values: result.nullMaxima, label: "statistic", marks: [] },
  };
  const classical = `The p-values of ${count(locations)} tests were adjusted by Holm's method, for the family-wise error rate, and by Benjamini and Hochberg's, for the false discovery rate.`;
  return {
    title: "Adjusted p-values",
    facts: [
      [`Tested ${unitOf(result.mask)}`, count(locations)],
      ["Chance of error", String(alpha)],
    ],
    sections: [adjustedSection(adjustments, result)],
    methods: `${draws ? `The statistics of ${count(locations)} tests were compared with ${count(draws - 1)} resampled sets. ${sentence}` : classical} Computations used voxstat ${result.about.version}.`,
    references: draws ? [reference] : [],
  };
}
