/** What the report and the command's summary show of a step-down test. */
import { valuesOf } from "../../data/layout.ts";
import type { StepDownResult } from "../../generated/types.ts";
import { count } from "../../report/numbers.ts";
import type { Presentation } from "../../report/presentation.ts";
import { adjustedSection } from "../study/adjusted-section.ts";
import { unitOf } from "../study/words.ts";
import { adjustmentsOf, factsOf, procedureOf, procedureSentences, STATISTICS, settingsOf, sidesOf } from "./words.ts";

export function present(result: StepDownResult): Presentation {
  const { types, subjects, locations, mask, automatic } = result;
  const section = adjustedSection(
    adjustmentsOf(result, types.length > 1 ? "statistic" : STATISTICS[types[0]][0]),
    result,
  );
  const untested = automatic ? valuesOf(automatic).filter(Boolean).length : 0;
  if (untested > 0)
    section.finding =
      `${section.finding ?? ""} Automatic rejections, which would occur in pure noise too: ${count(untested)}.`.trim();
  const tests = new Intl.ListFormat("en-GB").format(types.map((type) => STATISTICS[type][1]));
  const studied = `${count(subjects)} ${settingsOf(result).pairs ? "pairs" : "subjects"}`;
  return {
    title: "Step-down test",
    facts: factsOf(result),
    sections: [section],
    methods: `In ${studied}, ${count(locations)} ${unitOf(mask)} were examined by ${sidesOf(result)} ${tests} (${result.name}). ${procedureSentences(result)}`,
    references: [procedureOf(result)[2]],
  };
}
