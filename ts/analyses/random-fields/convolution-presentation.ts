/** What the report and the command's summary show of convolution-field inference. */
import { indices } from "../../data/frame.ts";
import type { ConvolutionRftOptions, ConvolutionRftResult } from "../../generated/types.ts";
import { count, decimal, pValue } from "../../report/numbers.ts";
import type { Block, Presentation } from "../../report/presentation.ts";
import { mapBlocks, passing } from "../study/map-figures.ts";
import { tested, thresholdMarks, variableChart } from "../study/variables.ts";

const SOUGHT = { upper: "positive effects (upper tail)", lower: "negative effects (lower tail)", both: "both tails" };

export function present(result: ConvolutionRftResult): Presentation {
  const { alpha = 0.05, fwhm, kernel, gaussianize } = result.about.options as unknown as ConvolutionRftOptions;
  const { type, tail, df, mask, statistic, pFwe, threshold, peaks, lkc, fwhmMm, subjects, locations } = result;
  const [isCurve, highlight] = [!("kind" in mask), passing(pFwe, alpha)];
  const [unit, mm] = isCurve ? ["points", ""] : ["voxels", " mm"];
  const caption = `${type} of the smoothed data, in colour where the field is significant at ${alpha}, corrected.`;
  const thresholds = { tests: ["Convolution field"], alpha };
  const blocks: Block[] = mapBlocks(
    { map: statistic, mask, highlight, p: [pFwe], scale: type, caption, thresholds },
    result,
  );
  if (isCurve) {
    const names = indices(highlight.length).map((i) => String(result.variables?.rows[i].variable ?? i));
    const axis = { label: type, marks: thresholdMarks(threshold, tail) };
    blocks.push(variableChart({ names, values: tested(statistic, mask), highlight, axis, caption }));
  }
  blocks.push({ type: "table", table: peaks, caption: "Peaks", places: !isCurve });
  const smoothness = `${fwhmMm.map(decimal).join(" × ")}${mm}`;
  const sentences = [
    gaussianize &&
      "Each subject's values were first transformed to normal scores by the pooled distribution of the standardised residuals.",
    `Data from ${count(subjects)} subjects at ${count(locations)} ${unit} were made into continuous fields with a ${kernel === "gaussian" ? "Gaussian" : kernel} kernel of ${[fwhm].flat().join(" × ")}${mm} FWHM, and tested by ${type === "F" ? "an" : `a ${tail === "both" ? "two" : "one"}-sided`} ${type} field (${result.name}).`,
    `The family-wise error rate was controlled at ${alpha} by the expected Euler characteristic, with Lipschitz-Killing curvatures (${lkc
      .slice(0, fwhmMm.length + 1)
      .map(decimal)
      .join(
        "; ",
      )}) estimated without assuming stationarity, which gave a threshold of ${decimal(threshold)} (Davenport).`,
    `Computations used voxstat ${result.about.version}.`,
  ];
  const overview = {
    Test: "Convolution field",
    Largest: decimal(result.maximum),
    Threshold: decimal(threshold),
    "Corrected p": pValue(peaks.rows[0]?.pFwe ?? 1),
    [`Significant ${unit}`]: count(result.significant),
  };
  const lead = `${type}(${df.map(decimal).join(", ")}), ${type === "F" ? "effects in any direction" : SOUGHT[tail]}`;
  return {
    title: "Convolution-field inference",
    facts: [
      ["Subjects", count(subjects)],
      [`Tested ${unit}`, count(locations)],
      ["Smoothness (FWHM)", smoothness],
      ["Family-wise error rate", String(alpha)],
    ],
    sections: [{ heading: result.name, lead, overview: [overview], blocks }],
    methods: sentences.filter(Boolean).join(" "),
    references: [
      "Davenport S. Statistical Inference in fMRI using Random Field Theory and Resampling Methods. DPhil thesis, University of Oxford.",
    ],
  };
}
