/** What the report and the command's summary show of a streaming fit. */
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import type { StreamingGlmContrast, StreamingGlmResult } from "../../generated/types.ts";
import { count, decimal, pValue } from "../../report/numbers.ts";
import type { Block, Presentation, Section } from "../../report/presentation.ts";
import { leastP, mapBlocks, passing, passingCount } from "../study/map-figures.ts";
import { tested, variableChart } from "../study/variables.ts";
import { unitOf } from "../study/words.ts";

type Result = StreamingGlmResult;

const SOUGHT = { upper: "positive effects (upper tail)", lower: "negative effects (lower tail)", both: "both tails" };
const FEWEST_FOR_HISTOGRAM = 50;

/** Ascending. */
function fitted(map: ResultMap, { mask, locations }: Result): Float64Array {
  const [values, inside, own] = [valuesOf(map), valuesOf(mask), new Float64Array(locations)];
  for (let i = 0, next = 0; i < values.length; i++) if (inside[i] !== 0) own[next++] = values[i];
  return own.sort();
}

const range = (sorted: Float64Array, shown = decimal): string =>
  [...new Set([sorted[0], sorted[sorted.length - 1]].map((value) => shown(value)))].join(" to ");

function summarySection(result: Result): Section {
  const { mask, cohensD } = result;
  const maps = { Subjects: result.count, Mean: result.mean, SD: result.sd, "Cohen's d": cohensD };
  const sorted = Object.values(maps).map((map) => fitted(map, result));
  const overview = Object.keys(maps).map((name, i) => {
    const [own, shown] = [sorted[i], i === 0 ? count : decimal];
    const [Least, Median, Greatest] = [0, 0.5, 1].map((share) => shown(own[Math.floor(share * (own.length - 1))]));
    return { Map: name, Least, Median, Greatest };
  });
  const highlight = Uint8Array.from(valuesOf(mask));
  const caption = "Cohen's d, unthresholded: the mean over the standard deviation of the subjects that have data.";
  const blocks = mapBlocks({ map: cohensD, mask, highlight, p: [], scale: "d", caption }, result);
  const [counts] = sorted;
  if (counts[0] < result.subjects && counts.length >= FEWEST_FOR_HISTOGRAM) {
    const marks = [{ value: result.minCount, label: "minimum" }];
    blocks.push({ type: "histogram", values: counts, caption: "Subjects with data at the fitted locations.", marks });
  }
  return { heading: "The sample", lead: `Over the fitted ${unitOf(mask)}`, overview, blocks };
}

function figures({ name, statistic, p, pFdr, tail }: StreamingGlmContrast, result: Result, alpha: number): Block[] {
  const [{ mask, variables }, scale, highlight] = [result, tail ? "t" : "F", passing(pFdr, alpha)];
  const rule = `p ≤ ${alpha}, adjusted for the false discovery rate`;
  if (variables) {
    const rows = variables.rows.filter((row) => row.contrast === name);
    const [names, values] = [rows.map(({ variable }) => String(variable)), tested(statistic, mask)];
    const caption = `${scale} of each variable, in orange where ${rule}.`;
    return [
      variableChart({ names, values, highlight, axis: { label: scale }, caption }),
      { type: "table", table: { ...variables, columns: variables.columns.slice(1), rows }, caption: "Variables" },
    ];
  }
  const caption = `${scale} in colour where ${rule}, over the unthresholded map in grey.`;
  const thresholds = { tests: ["FDR", "Uncorrected"], alpha };
  const blocks = mapBlocks({ map: statistic, mask, highlight, p: [pFdr, p], scale, caption, thresholds }, result);
  if (blocks.length > 0) return blocks;
  return [
    { type: "histogram", values: fitted(statistic, result), caption: `${scale} where it was fitted.`, marks: [] },
  ];
}

function section(contrast: StreamingGlmContrast, result: Result, alpha: number): Section {
  const { name, tail, numeratorDf, statistic, partialR2, p, pFdr } = contrast;
  const row = (Test: string, map: ResultMap) => ({
    Test,
    "Least p": pValue(leastP(map)),
    Significant: `${count(passingCount(map, alpha))} ${unitOf(result.mask)}`,
  });
  const df = `${range(fitted(result.df, result), count)} degrees of freedom`;
  const [statistics, shares] = [statistic, partialR2].map((map) => range(fitted(map, result)));
  return {
    heading: name,
    lead: tail ? `t with ${df}, ${SOUGHT[tail]}` : `F with ${numeratorDf} and ${df}, effects in any direction`,
    overview: [row("FDR", pFdr), row("Uncorrected", p)],
    finding: `${tail ? "t" : "F"} is ${statistics}, and partial R² ${shares}.`,
    blocks: figures(contrast, result, alpha),
  };
}

function methods({ subjects, locations, minCount, mask, design, coefficients, about }: Result, alpha: number): string {
  const model = design
    ? `a linear model with the columns ${design.columns.join(", ")}`
    : coefficients.length > 1
      ? `a linear model with ${coefficients.length} columns`
      : "a linear model with one column";
  return [
    `The mean, standard deviation, Cohen's d and ${model} were estimated from ${count(subjects)} subjects, taken one at a time (after Davenport and Nichols, 2020).`,
    "Each location was fitted by least squares to the subjects that had data there.",
    `The ${count(locations)} ${unitOf(mask)} with at least ${count(minCount)} subjects and a design of full rank were analysed.`,
    `The false discovery rate was controlled at ${alpha} (Benjamini and Hochberg, 1995).`,
    `Computations used voxstat ${about.version}.`,
  ].join(" ");
}

export function present(result: Result): Presentation {
  const { alpha = 0.05 } = result.about.options as { alpha?: number };
  const [title, subjects] = ["Streaming linear model", count(result.subjects)];
  if (result.contrasts.length === 0) {
    const methods = `The sums of ${subjects} subjects were saved, to be extended. No model was fitted.`;
    const facts: Presentation["facts"] = [
      ["Subjects", subjects],
      ["Fit", "none: only the sums were kept"],
    ];
    return { title, facts, sections: [], methods, references: [] };
  }
  return {
    title,
    facts: [
      ["Subjects", subjects],
      [`Analysed ${unitOf(result.mask)}`, count(result.locations)],
      ["Minimum count", count(result.minCount)],
      ["Error rate", String(alpha)],
    ],
    sections: [summarySection(result), ...result.contrasts.map((contrast) => section(contrast, result, alpha))],
    methods: methods(result, alpha),
    references: [
      "Davenport S, Nichols TE (2020). Selective peak inference: unbiased estimation of raw and standardized effect size at local maxima. NeuroImage 209, 116375.",
      "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate. Journal of the Royal Statistical Society B 57, 289–300.",
    ],
  };
}
