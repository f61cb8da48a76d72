/** What the report and the command's summary show of effect sizes at peaks. */
import { valuesOf } from "../../data/layout.ts";
import type { PeakEffectSizeOptions, PeakEffectSizeResult } from "../../generated/types.ts";
import { count, decimal, pValue } from "../../report/numbers.ts";
import type { Block, Presentation, Section } from "../../report/presentation.ts";
import { mapBlocks } from "../study/map-figures.ts";
import { tested, thresholdMarks } from "../study/variables.ts";
import { unitOf } from "../study/words.ts";
import { percent, powerCurves } from "./power-figure.ts";

type Result = PeakEffectSizeResult;

const EFFECTS = { cohensD: "Cohen's d", mean: "the mean", rSquared: "partial R²" };
const LABELS = { cohensD: "Cohen's d", mean: "Mean", rSquared: "Partial R²" };
const WAYS = { rft: "random field theory", permutation: "permutation", simulation: "simulation of Gaussian noise" };
const LISTED_PEAKS = 5;

const settingsOf = (result: Result): PeakEffectSizeOptions => result.about.options as unknown as PeakEffectSizeOptions;
const shown = (value: number | null | undefined, format = decimal): string => (value == null ? "none" : format(value));

const symbolOf = (result: Result): string =>
  settingsOf(result).peaksOf === "mean" ? "mean" : result.df.length === 2 ? "F" : "t";

function screen(result: Result, threshold = result.threshold): string {
  const symbol = symbolOf(result);
  return `${{ upper: symbol, lower: `−${symbol}`, both: `|${symbol}|` }[result.tail]} > ${decimal(threshold)}`;
}

function map(result: Result): Block[] {
  const { statistic, mask, tail, threshold } = result;
  const [scale, inside] = [symbolOf(result), valuesOf(mask)];
  const highlight = Uint8Array.from(valuesOf(statistic), (value, i) =>
    Number(inside[i] && { upper: value, lower: -value, both: Math.abs(value) }[tail] > threshold),
  );
  const caption = `Where ${screen(result)}, over the unthresholded map.`;
  if ("kind" in statistic || result.meshes)
    return mapBlocks({ map: statistic, mask, highlight, p: [], scale, caption }, result);
  const curves = [{ x: Array.from(statistic, (_, i) => i), y: tested(statistic, mask), highlight }];
  const y = { label: scale, marks: thresholdMarks(threshold, tail) };
  return [{ type: "curves", curves, x: { label: "Point, counted from 0" }, y, caption }];
}

function estimates({ peaks: { rows }, effect }: Result): Block[] {
  const [x, y] = [rows.map(({ circular }) => circular), rows.map(({ corrected }) => corrected ?? Number.NaN)];
  const [rank, highlight] = [rows.map((row) => row.rank), rows.map(() => Number(rows.length <= 50))];
  return [
    {
      type: "scatter",
      points: { x, y },
      x: { label: "Circular" },
      y: { label: "Corrected" },
      diagonal: true,
      caption: `${LABELS[effect]} at each peak. Its distance from the line is what selection added.`,
    },
    {
      type: "curves",
      curves: [
        { label: "Circular", x: rank, y: x, highlight },
        { label: "Corrected", x: rank, y, highlight },
      ],
      x: { label: "Rank of the peak" },
      y: { label: LABELS[effect] },
      caption: "The same by rank.",
    },
  ];
}

function peaksSection(result: Result): Section {
  const { peaks, split, errors, mask } = result;
  const [places, overview] = ["kind" in mask, peaks.rows.slice(0, LISTED_PEAKS)];
  const blocks = [...map(result), ...(peaks.rows.length > 0 ? estimates(result) : [])];
  if (peaks.rows.length > 0) blocks.push({ type: "table", table: peaks, caption: "Peaks", places });
  if (split?.peaks.rows.length) {
    const caption = `Data-splitting: peaks of one half at ${screen(result, split.threshold)}, measured in the other`;
    blocks.push({ type: "table", table: split.peaks, caption, places });
  }
  if (errors) blocks.push({ type: "table", table: errors, caption: "Errors against the truth" });
  return {
    heading: result.contrast,
    lead: `${LABELS[result.effect]} at the peaks where ${screen(result)}`,
    overview: overview.map((row) => ({
      Peak: String(row.rank),
      At:
        row.vertex == null
          ? (places ? [row.x, row.y, row.z] : [row.x]).map((own) => shown(own)).join(", ")
          : `${row.structure ?? "vertex"} ${row.vertex}`,
      [symbolOf(result)]: decimal(row.statistic),
      Circular: decimal(row.circular),
      Corrected: shown(row.corrected),
      "Subjects needed": shown(row.subjects, count),
    })),
    finding: `Peaks above the threshold: ${count(peaks.rows.length)}.${split ? ` Half of the subjects find ${count(split.peaks.rows.length)}.` : ""}`,
    blocks,
  };
}

function powerSection({ peaks, powerCurve: { rows }, power, powerAlpha }: Result): Section {
  const [[top], subjects] = [peaks.rows, rows.map((row) => row.subjects)];
  const curves = [
    { label: "Circular", subjects, power: rows.map((row) => row.circular), chosen: top.circularSubjects },
    { label: "Corrected", subjects, power: rows.map((row) => row.corrected ?? Number.NaN), chosen: top.subjects },
  ];
  return {
    heading: "The next study",
    lead: `${percent(power)} power at the highest peak, with a level of ${pValue(powerAlpha)} at each location`,
    overview: [
      { Estimate: "Corrected", Effect: shown(top.corrected), Subjects: shown(top.subjects, count) },
      { Estimate: "Circular", Effect: shown(top.circular), Subjects: shown(top.circularSubjects, count) },
    ],
    blocks: [powerCurves(curves, power, "Power at the highest peak, if each estimate were the true effect.")],
  };
}

function methods(result: Result): string {
  const [{ alpha, connectivity }, { thresholdBy, effect, mask }] = [settingsOf(result), result];
  const [top] = result.peaks.rows;
  return [
    `Local maxima with ${screen(result)}${unitOf(mask) === "voxels" ? ` (${connectivity}-connectivity)` : ""} were selected in ${count(result.subjects)} subjects${thresholdBy ? `; this threshold controls the family-wise error rate at ${alpha}, by ${WAYS[thresholdBy]}` : ""}.`,
    top &&
      `Estimates of ${EFFECTS[effect]} were corrected for this selection with ${count(result.draws)} bootstrap resamples of the ${effect === "rSquared" ? "modified residuals" : "subjects"}, matching peaks by rank (Davenport and Nichols, 2020).`,
    top?.subjects &&
      `At the highest peak the estimate went from ${decimal(top.circular)} to ${shown(top.corrected)}, for which ${count(top.subjects)} subjects give ${percent(result.power)} power at a level of ${pValue(result.powerAlpha)}.`,
    `Computations used voxstat ${result.about.version}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function present(result: Result): Presentation {
  const { thresholdBy, peaks } = result;
  return {
    title: "Effect sizes at peaks",
    facts: [
      ["Subjects", count(result.subjects)],
      [`Searched ${unitOf(result.mask)}`, count(result.locations)],
      ["Threshold", `${screen(result)}, ${thresholdBy ? `by ${WAYS[thresholdBy]}` : "as given"}`],
      ["Resamples", count(result.draws)],
    ],
    sections: [peaksSection(result), ...(peaks.rows.length > 0 ? [powerSection(result)] : [])],
    methods: methods(result),
    references: [
      "Davenport S, Nichols TE (2020). Selective peak inference: unbiased estimation of raw and standardized effect size at local maxima. NeuroImage 209:116375.",
    ],
  };
}
