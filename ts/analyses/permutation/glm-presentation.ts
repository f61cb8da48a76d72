/** What the report and the command's summary show of a permutation GLM. */
import { valuesOf } from "../../data/layout.ts";
import type { ContrastResult, PermutationGlmResult, ShuffleSummary, SpatialResult } from "../../generated/types.ts";
import { count, decimal, pValue } from "../../report/numbers.ts";
import type { Block, Presentation, Section } from "../../report/presentation.ts";
import { methods, type Settings, SHUFFLE_NOUNS } from "./glm-methods.ts";

interface Inference {
  label: string;
  /** What the null distribution is the maximum of. */
  measure: string;
  result: Omit<SpatialResult, "statistic">;
}

export function present(result: PermutationGlmResult): Presentation {
  const settings = result.about.options as unknown as Settings;
  const unit = "kind" in result.mask ? "voxels" : "variables";
  return {
    title: "Permutation GLM",
    facts: [
      ["Subjects", count(result.subjects)],
      [`Tested ${unit}`, count(result.locations)],
      ["Shuffles", describeShuffles(result.shuffles)],
      ["Family-wise error rate", String(settings.alpha)],
    ],
    sections: result.contrasts.map((contrast) => section(contrast, result, settings.alpha, unit)),
    ...methods(result, settings, unit),
  };
}

function describeShuffles({ run, by, exhaustive, possible, log10Possible }: ShuffleSummary): string {
  if (exhaustive) return `all ${count(run)} ${SHUFFLE_NOUNS[by]} (exact)`;
  return `${count(run)} ${SHUFFLE_NOUNS[by]} of ${possible < 1e9 ? count(possible) : `about 10^${Math.round(log10Possible)}`}`;
}

/** The test that a reader looks at first comes first. */
function inferences(contrast: ContrastResult): Inference[] {
  const oriented = { upper: contrast.type, lower: `−${contrast.type}`, both: `|${contrast.type}|` }[contrast.tail];
  const all: [string, string, Inference["result"] | undefined][] = [
    ["TFCE", "TFCE", contrast.tfce],
    ["Cluster mass", "cluster mass", contrast.clusterMass],
    ["Cluster extent", "cluster extent", contrast.clusterExtent],
    ["Pointwise", oriented, contrast.pointwise],
  ];
  return all.flatMap(([label, measure, result]) => (result ? [{ label, measure, result }] : []));
}

function section(contrast: ContrastResult, { mask }: PermutationGlmResult, alpha: number, unit: string): Section {
  const tests = inferences(contrast);
  const sought = { upper: "positive effects (upper tail)", lower: "negative effects (lower tail)", both: "both tails" };
  const statistic = `${contrast.type}(${[contrast.df].flat().map(decimal).join(", ")})`;
  // Maps may be f32, in which a p of exactly alpha can round upwards.
  const passes = (p: number): boolean => p <= Math.max(alpha, Math.fround(alpha));
  const discoveries = valuesOf(contrast.pointwise.pFdr).filter(passes).length;
  const outcome = ({ label, result }: Inference) => ({
    Test: label,
    Largest: decimal(result.maximum),
    Threshold: decimal(result.threshold),
    "Corrected p": pValue(result.leastPFwe),
    [`Significant ${unit}`]: count(result.significant),
  });
  const overview = [...tests.map(outcome), { Test: "Pointwise, FDR", [`Significant ${unit}`]: count(discoveries) }];

  const blocks: Block[] = [];
  if ("kind" in contrast.statistic && "kind" in mask) {
    const [{ label, result }] = tests;
    blocks.push({
      type: "slices",
      image: contrast.statistic,
      mask: mask.data,
      highlight: Uint8Array.from(valuesOf(result.pFwe), (p) => Number(passes(p))),
      scale: contrast.type,
      caption: `${contrast.type} in colour where p ≤ ${alpha}, corrected (${label}), over the unthresholded map in grey.`,
    });
  }
  blocks.push(
    ...tests.map(
      ({ measure, result }): Block => ({
        type: "histogram",
        values: result.nullMaxima,
        label: `Largest ${measure} in each shuffle`,
        marks: [
          { value: result.threshold, label: "threshold" },
          { value: result.maximum, label: "observed" },
        ],
      }),
    ),
  );
  if (contrast.clusters.rows.length > 0) {
    const caption = contrast.clusterExtent ? "Clusters above the threshold" : "Significant regions";
    blocks.push(
      { type: "table", table: contrast.clusters, caption },
      { type: "table", table: contrast.peaks, caption: "Peaks", folded: true },
    );
  }
  return {
    heading: contrast.name,
    lead: `${statistic}, ${contrast.type === "F" ? "effects in any direction" : sought[contrast.tail]}; ${describeShuffles(contrast.shuffles)}`,
    overview,
    blocks,
  };
}
