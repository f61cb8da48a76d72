/** What the report and the command's summary show of new subjects' factors. */
import type { TractFactorsPredictResult } from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Block, Presentation } from "../../report/presentation.ts";
import { ZHANG } from "./scan-presentation.ts";

const MOST_DRAWN = 4;

export function present({ subjects, factors }: TractFactorsPredictResult): Presentation {
  const columns = factors.columns
    .slice(2)
    .map((name) => ({ name, values: factors.rows.map((row) => Number(row[name])) }));
  const histograms = columns.slice(0, subjects > 1 ? MOST_DRAWN : 0).map(
    ({ name, values }): Block => ({
      type: "histogram",
      values: Float64Array.from(values),
      marks: [{ value: 0, label: "fitted mean" }],
      caption: `The subjects' ${name}.`,
    }),
  );
  return {
    title: "Common factors of new subjects",
    facts: [["Subjects", count(subjects)]],
    sections: [
      {
        heading: "Factors",
        lead: "Among the fitted subjects each has mean 0 and standard deviation 1.",
        overview: columns.map(({ name, values }) => ({
          Factor: name,
          Mean: decimal(values.reduce((sum, own) => sum + own, 0) / subjects),
          Lowest: decimal(values.reduce((least, own) => Math.min(least, own))),
          Highest: decimal(values.reduce((most, own) => Math.max(most, own))),
        })),
        blocks: [...histograms, { type: "table", table: factors, caption: "Subjects", folded: subjects > 20 }],
      },
    ],
    methods: `The tract profiles of ${count(subjects)} subjects were scaled, smoothed and projected on the ${columns.length} common factors of an earlier fit (Zhang, 2018), with none of its parameters estimated again.`,
    references: [ZHANG],
  };
}
