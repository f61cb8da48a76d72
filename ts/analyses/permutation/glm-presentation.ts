/** What the report and the command's summary show of a permutation GLM. */
import { listed } from "../../data/frame.ts";
import type { ResultMap } from "../../data/layout.ts";
import type { Table } from "../../data/table.ts";
import { mapInTurns } from "../../data/turns.ts";
import type { ContrastResult, PermutationGlmResult, Pooled } from "../../generated/types.ts";
import { count, decimal, pValue } from "../../report/numbers.ts";
import type { Block, Presentation, Section } from "../../report/presentation.ts";
import { mapBlocks, passing } from "../study/map-figures.ts";
import { describeShuffles, unitOf } from "../study/words.ts";
import { variableCharts } from "./glm-charts.ts";
import { methods } from "./glm-methods.ts";
import { headingOf } from "./glm-variables.ts";
import { type Settings, STATISTIC_NAMES } from "./glm-words.ts";

type Corrected = [label: string, p: ResultMap];

interface Inference {
  label: string;
  /** What the null distribution is the maximum of. */
  measure: string;
  result: Pooled;
}

export async function present(result: PermutationGlmResult): Promise<Presentation> {
  const settings = result.about.options as unknown as Settings;
  const sections = await mapInTurns([...(result.combined ?? []), ...result.contrasts], async (contrast) =>
    section(contrast, result, settings.alpha),
  );
  return {
    title: "Permutation GLM",
    facts: [
      ["Subjects", count(result.subjects)],
      [`Tested ${unitOf(result.mask)}`, count(result.locations)],
      ["Shuffles", describeShuffles(result.shuffles)],
      ["Family-wise error rate", String(settings.alpha)],
    ],
    sections,
    ...methods(result, settings),
  };
}

/** The test that a reader looks at first comes first. Each is corrected over the widest family that was asked for. */
function inferences(contrast: ContrastResult): Inference[] {
  const name = contrast.scale === "z" ? "z" : STATISTIC_NAMES[contrast.type];
  const all = [
    ["TFCE", "TFCE", contrast.tfce],
    ["Cluster mass", "cluster mass", contrast.clusterMass],
    ["Cluster extent", "cluster extent", contrast.clusterExtent],
    ["Pointwise", { upper: name, lower: `−${name}`, both: `|${name}|` }[contrast.tail], contrast.pointwise],
  ] as const;
  return all.flatMap(([label, measure, own]) => {
    if (!own) return [];
    const result = own.acrossBoth ?? own.acrossContrasts ?? own.acrossInputs ?? own;
    const across = [own.acrossContrasts && "contrasts", own.acrossInputs && "inputs"].filter(Boolean).join(" and ");
    const notes = [across && `across ${across}`, result.approximation && "approximate"];
    return [{ label: [label, ...notes].filter(Boolean).join(", "), measure, result }];
  });
}

function lead(contrast: ContrastResult, isCombined: boolean): string {
  const sought = { upper: "positive effects (upper tail)", lower: "negative effects (lower tail)", both: "both tails" };
  const df = isCombined || contrast.dfMap ? "" : `(${[contrast.df].flat().map(decimal).join(", ")})`;
  const direction = isCombined
    ? ""
    : `, ${Array.isArray(contrast.df) ? "effects in any direction" : sought[contrast.tail]}`;
  return `${STATISTIC_NAMES[contrast.type]}${df}${direction}; ${describeShuffles(contrast.shuffles)}`;
}

export function section(contrast: ContrastResult, result: PermutationGlmResult, alpha: number): Section {
  const [tests, isCombined] = [inferences(contrast), !result.contrasts.includes(contrast)];
  const mask = result.otherMasks?.[contrast.input - 1] ?? result.mask;
  const found = ([label, p]: Corrected) => ({
    Test: label,
    [`Significant ${unitOf(mask)}`]: count(passing(p, alpha).reduce((sum, flag) => sum + flag, 0)),
  });
  const outcome = ({ label, result }: Inference) => ({
    Test: label,
    Largest: decimal(result.maximum),
    Threshold: decimal(result.threshold),
    "Corrected p": pValue(result.leastPFwe),
    [`Significant ${unitOf(mask)}`]: count(result.significant),
  });
  const { minP, pStepDown } = contrast.pointwise;
  const [{ label, result: first }, scale] = [tests[0], STATISTIC_NAMES[contrast.type]];
  const caption = `${scale} in colour where p ≤ ${alpha}, corrected (${label}), over the unthresholded map in grey.`;
  const others: Corrected[] = [["Pointwise, FDR", tests[tests.length - 1].result.pFdr ?? contrast.pointwise.pFdr]];
  if (minP) others.unshift(["Pointwise, min-p", minP.pFwe]);
  if (pStepDown) others.unshift(["Pointwise, step-down", pStepDown]);
  const all = [...tests.map(({ label, result }): Corrected => [label, result.pFwe]), ...others];
  const [highlight, p] = [passing(first.pFwe, alpha), all.map(([, map]) => map)];
  const thresholds = { tests: all.map(([name]) => name), alpha };
  const names = variablesOf(contrast, result).map(({ variable }) => String(variable));
  const { threshold } = tests[tests.length - 1].result;
  return {
    heading: headingOf(contrast, result),
    lead: lead(contrast, isCombined),
    finding: finding(names.filter((_, i) => highlight[i])),
    overview: [...tests.map(outcome), ...others.map(found)],
    blocks: [
      ...mapBlocks({ map: contrast.statistic, mask, highlight, p, scale, caption, thresholds }, result),
      ...(names.length > 0 ? [] : peakTables(contrast)),
      ...variableCharts(contrast, { names, mask, highlight, threshold, test: label }),
      ...tests.map(nullDistribution),
      ...(names.length > 0 ? [variableTable(contrast, result), ...peakTables(contrast)] : []),
    ],
  };
}

function nullDistribution({ measure, result }: Inference): Block {
  const marks = [
    { value: result.threshold, label: "threshold" },
    { value: result.maximum, label: "observed" },
  ];
  return { type: "histogram", values: result.nullMaxima, caption: `Largest ${measure} in each shuffle`, marks };
}

const variablesOf = (contrast: ContrastResult, result: PermutationGlmResult): Table["rows"] =>
  result.variables?.rows.filter((row) => row.contrast === headingOf(contrast, result)) ?? [];

function finding(names: string[]): string | undefined {
  return names.length > 0 ? `Significant after correction: ${listed(names, 15)}.` : undefined;
}

function variableTable(contrast: ContrastResult, result: PermutationGlmResult): Block {
  const strength = ({ pFwe, statistic }: Table["rows"][0]): number[] => [
    Number(pFwe ?? 2),
    -Math.abs(Number(statistic)),
  ];
  const rows = variablesOf(contrast, result).toSorted(
    (a, b) => strength(a)[0] - strength(b)[0] || strength(a)[1] - strength(b)[1],
  );
  const columns = result.variables?.columns.filter((name) => name !== "contrast") ?? [];
  return { type: "table", table: { kind: "table", columns, rows }, caption: "Variables, the strongest first" };
}

function peakTables({ clusters, peaks, clusterExtent }: ContrastResult): Block[] {
  if (clusters.rows.length === 0) return [];
  const caption = clusterExtent ? "Clusters above the threshold" : "Significant regions";
  return [
    { type: "table", table: clusters, caption, places: true },
    { type: "table", table: peaks, caption: "Peaks", folded: true, places: true },
  ];
}
