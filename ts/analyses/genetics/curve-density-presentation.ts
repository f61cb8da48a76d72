/** What the report and the command's summary show of log quantile density curves. */
import type { LogQuantileDensityResult } from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Curve, Presentation } from "../../report/presentation.ts";
import { ZHANG } from "./scan-presentation.ts";

const span = (values: Float64Array, format: (value: number) => string): string => {
  const sorted = values.toSorted();
  return [...new Set([sorted[0], sorted[sorted.length - 1]].map(format))].join(" to ");
};

/** The median curve, within the subjects' whole range. */
function spread({ curves: { columns, rows }, grid }: LogQuantileDensityResult): Curve {
  const nodes = columns.slice(-grid.length).map((name) => Float64Array.from(rows, (row) => Number(row[name])).sort());
  const at = (rank: number): number[] => nodes.map((values) => values[rank]);
  return { x: grid, y: at(rows.length >> 1), band: { lower: at(0), upper: at(rows.length - 1) } };
}

export function present(result: LogQuantileDensityResult): Presentation {
  const { grid, counts, bandwidths, about } = result;
  const levels = `${count(grid.length)} levels from ${span(grid, decimal)}`;
  return {
    title: "Log quantile density curves",
    facts: [["Subjects", count(counts.length)]],
    sections: [
      {
        heading: "Curves",
        lead: `At ${levels}. A curve is high where a subject's values are sparse.`,
        overview: [{ "Values per subject": span(counts, count), Bandwidth: span(bandwidths, decimal) }],
        blocks: [
          {
            type: "curves",
            curves: [spread(result)],
            x: { label: "Quantile level" },
            y: { label: "Log quantile density" },
            caption: "The median curve, and the range of all subjects.",
          },
        ],
      },
    ],
    methods: `For each of ${count(counts.length)} subjects, the density f of the map's values was estimated with a Gaussian kernel (bandwidth ${span(bandwidths, decimal)}${about.options.bandwidth ? "" : ", by Silverman's rule"}) and reflection at the boundaries. It was turned into the log quantile density −log f(Q(t)) at ${levels} (Zhang, 2018).`,
    references: [ZHANG],
  };
}
