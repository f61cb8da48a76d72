/** What the report and the command's summary show of an expected Euler characteristic. */
import type { ExpectedEulerCharacteristicResult } from "../../generated/types.ts";
import { count, decimal, pValue } from "../../report/numbers.ts";
import type { Block, Presentation } from "../../report/presentation.ts";
import { countsOf, lawName, SYMBOLS } from "./classic-words.ts";

const MOST_STATED = 5;

export function present(result: ExpectedEulerCharacteristicResult): Presentation {
  const [{ alpha, convention, tail, heights: stated }, { heights, clusters, set }] = [result.about.options, result];
  const [x, whose] = [heights.rows.map(({ height }) => height), String(convention).toUpperCase()];
  const marks = [{ value: tail === "lower" ? -result.threshold : result.threshold, label: "threshold" }];
  const chart = (key: "expected" | "pFwe", label: string, caption: string): Block => ({
    type: "curves",
    curves: [{ x, y: heights.rows.map((row) => row[key]), highlight: x.map(() => Number(Boolean(stated))) }],
    x: { label: SYMBOLS[result.distribution], marks },
    y: { label },
    caption,
  });
  const blocks: Block[] = [
    chart("expected", "Expected Euler characteristic", "At great heights it is the chance of any peak in noise."),
    chart("pFwe", "Corrected p", "The p of a peak, corrected for the search."),
    { type: "table", table: heights, caption: "Heights", folded: !stated },
  ].slice(x.length > 1 ? 0 : 2) as Block[];
  if (clusters.rows.length > 0) blocks.push({ type: "table", table: clusters, caption: "Cluster sizes" });
  const thresholds = [
    [`Height, by ${whose}'s convention`, result.threshold],
    ["Height, by the Euler characteristic alone", result.eulerThreshold],
    ["Height, by Bonferroni", result.bonferroniThreshold],
    [`Voxels in a cluster above ${decimal(set?.clusterThreshold ?? 0)}`, set?.criticalSize ?? null],
  ] as const;
  const found = [
    ...(stated ? heights.rows : []).map(({ height, pFwe }) => `${pValue(pFwe)} for a height of ${decimal(height)}`),
    ...clusters.rows.map(({ size, pFwe }) => `${pValue(pFwe)} for ${decimal(size)} voxels`),
  ];
  return {
    title: "Expected Euler characteristic",
    facts: [
      ["Resel counts", countsOf(result.resels)],
      ["Curvatures (LKCs)", countsOf(result.lkc)],
      ["Voxels", result.voxels === null ? "not given" : count(result.voxels)],
    ],
    sections: [
      {
        heading: `${lawName(result)} field`,
        lead: `thresholds for a family-wise error rate of ${alpha}${tail === "both" ? ", in both tails" : ""}`,
        overview: thresholds.flatMap(([Of, value]) => (value === null ? [] : [{ Of, Threshold: decimal(value) }])),
        finding: found.length > 0 && found.length <= MOST_STATED ? `Corrected p: ${found.join("; ")}.` : undefined,
        blocks,
      },
    ],
    methods: `For a ${lawName(result)} field in a region with resel counts of ${countsOf(result.resels)}, random field theory with the conventions of ${whose} gave a height threshold of ${decimal(result.threshold)} at a family-wise error rate of ${alpha}. Computations used voxstat ${result.about.version}.`,
    references: [],
  };
}
