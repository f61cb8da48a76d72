/** What the report and the command's summary show of ALE and MKDA. */
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import type {
  AleContrastOptions,
  AleContrastResult,
  AleGroup,
  AleResult,
  ChiSquare,
  MkdaOptions,
  MkdaResult,
} from "../../generated/types.ts";
import { count, decimal, pValue } from "../../report/numbers.ts";
import type { Presentation, Section } from "../../report/presentation.ts";
import { leastP, mapBlocks, passing, passingCount } from "../study/map-figures.ts";
import { corpusFacts, corpusSentence, droppedBlocks } from "./words.ts";

type Options = AleContrastOptions & MkdaOptions;
type Result = Pick<AleResult, "mask" | "about" | "counts" | "locations" | "droppedFoci">;

const ALE = [
  "Eickhoff SB, Laird AR, Grefkes C, Wang LE, Zilles K, Fox PT (2009). Coordinate-based activation likelihood estimation meta-analysis of neuroimaging data. Human Brain Mapping 30, 2907–2926.",
  "Eickhoff SB, Bzdok D, Laird AR, Kurth F, Fox PT (2012). Activation likelihood estimation meta-analysis revisited. NeuroImage 59, 2349–2361.",
];
const MKDA = [
  "Wager TD, Lindquist M, Kaplan L (2007). Meta-analysis of functional neuroimaging data: current and future directions. Social Cognitive and Affective Neuroscience 2, 150–158.",
];
const TAILS = { upper: "upper tail", lower: "lower tail", both: "both tails" };

const optionsOf = ({ about }: Result): Options & { alpha: number } =>
  about.options as unknown as Options & { alpha: number };

function testRows(tests: [name: string, p: ResultMap, threshold: string][], alpha: number): Section["overview"] {
  return tests.map(([Test, p, Threshold]) => ({
    Test,
    Threshold,
    "Least p": pValue(leastP(p)),
    "Significant voxels": count(passingCount(p, alpha)),
  }));
}

function convergenceSection(
  own: Omit<AleGroup, "name" | "studies">,
  heading: string,
  scale: string,
  result: Result,
): Section {
  const { alpha, clusterP } = optionsOf(result);
  const tests: [string, ResultMap, string][] = [
    [
      "Cluster size",
      own.clusterExtent.pFwe,
      Number.isFinite(own.clusterExtent.threshold) ? `${count(own.clusterExtent.threshold)} voxels` : "Infinity",
    ],
    ["Cluster mass", own.clusterMass.pFwe, decimal(own.clusterMass.threshold)],
    ["Voxel", own.pointwise.pFwe, decimal(own.pointwise.threshold)],
    ["False discovery rate", own.pFdr, ""],
  ];
  const picture = {
    map: own.statistic,
    mask: result.mask,
    highlight: passing(tests[0][1], alpha),
    p: tests.map(([, p]) => p),
    scale,
  };
  const caption = `${scale}, in colour in the clusters whose size is significant at ${alpha}, corrected.`;
  const marks = [{ value: own.clusterExtent.threshold, label: "threshold" }].filter(({ value }) =>
    Number.isFinite(value),
  );
  const { nullMaxima } = own.clusterExtent;
  return {
    heading,
    lead: `clusters form at p < ${clusterP}, where ${scale} is ${decimal(own.clusterThreshold)}`,
    overview: testRows(tests, alpha),
    blocks: [
      ...mapBlocks({ ...picture, caption, thresholds: { tests: tests.map(([name]) => name), alpha } }, result),
      { type: "table", table: own.clusters, caption: "Clusters", places: true },
      { type: "table", table: own.contributions, caption: "What each experiment adds", folded: true },
      ...(nullMaxima.length > 0
        ? [
            {
              type: "histogram" as const,
              values: nullMaxima,
              marks,
              caption: "The largest cluster of each draw, in voxels.",
            },
          ]
        : []),
    ],
  };
}

function differenceSection(own: AleContrastResult | ChiSquare, lead: string, result: Result): Section {
  const { alpha, clusterP } = optionsOf(result);
  const tests: [string, ResultMap, string][] = [
    ["Voxel", own.pointwise.pFwe, decimal(own.pointwise.threshold)],
    ["False discovery rate", own.pFdr, ""],
  ];
  const highlight = Uint8Array.from(valuesOf(own.clusterLabels), Math.sign);
  const picture = {
    map: own.z,
    mask: result.mask,
    highlight,
    p: [],
    scale: "z",
    caption: `z, in colour where the uncorrected p is below ${clusterP}.`,
  };
  return {
    heading: own.name,
    lead: `${lead}, ${TAILS[own.tail]}`,
    overview: testRows(tests, alpha),
    finding: `Uncorrected, ${count(highlight.filter(Boolean).length)} voxels have p < ${clusterP}.`,
    blocks: [
      ...mapBlocks(picture, result),
      { type: "table", table: own.clusters, caption: "Clusters, uncorrected", places: true },
    ],
  };
}

function presentation(
  result: Result,
  title: string,
  sections: Section[],
  sentences: string[],
  references: string[],
): Presentation {
  const { draws = 0, alpha, clusterP, connectivity } = optionsOf(result);
  sections[sections.length - 1].blocks.push(...droppedBlocks(result));
  const [kernel, ...comparison] = sentences;
  const inference = `Uncorrected p-values came from the analytic null. The family-wise error rate was controlled at ${alpha} by moving all foci at random ${count(draws)} times, for voxels and for clusters formed at p < ${clusterP} with ${connectivity} neighbours.`;
  return {
    title,
    facts: [...corpusFacts(result), ["Draws", count(draws)], ["Error rate", String(alpha)]],
    sections,
    methods: [
      corpusSentence(result),
      kernel,
      inference,
      ...comparison,
      `Computations used voxstat ${result.about.version}.`,
    ].join(" "),
    references,
  };
}

function aleSentence(result: Result): string {
  const { fwhm } = optionsOf(result);
  return `Convergence was measured by activation likelihood estimation, with Gaussian kernels ${fwhm ? `of ${fwhm} mm FWHM` : "whose width follows the sample size"} (Eickhoff et al. 2009, 2012).`;
}

export function presentAle(result: AleResult): Presentation {
  const section = convergenceSection(result, "Convergence", "ALE", result);
  return presentation(result, "Activation likelihood estimation", [section], [aleSentence(result)], ALE);
}

export function presentContrast(result: AleContrastResult): Presentation {
  const [{ alpha, shuffles = 0 }, { conjunction, groups, mask }] = [optionsOf(result), result];
  const caption = "The lesser ALE, in colour where both groups are significant.";
  const sections: Section[] = [
    differenceSection(result, "the difference in ALE", result),
    {
      heading: "Conjunction",
      lead: "where both groups converge",
      overview: [{ "Significant voxels": count(conjunction.significant) }],
      blocks:
        conjunction.significant > 0
          ? mapBlocks(
              {
                map: conjunction.statistic,
                mask,
                highlight: passing(conjunction.p, alpha),
                p: [],
                scale: "ALE",
                caption,
              },
              result,
            )
          : [],
    },
    ...groups.map((own) => convergenceSection(own, `${own.name} (${count(own.studies)} experiments)`, "ALE", result)),
  ];
  const compared = `The two groups' ALE maps were subtracted, and tested by ${count(shuffles)} shuffles of the experiments' labels. Their conjunction is the minimum of the corrected maps.`;
  return presentation(result, "ALE subtraction and conjunction", sections, [aleSentence(result), compared], ALE);
}

export function presentMkda(result: MkdaResult): Presentation {
  const [{ radius, shuffles = 0 }, { chiSquare, weighted }] = [optionsOf(result), result];
  const sections = [
    ...(chiSquare
      ? [
          differenceSection(
            chiSquare,
            `χ² of ${chiSquare.studies.map(count).join(" against ")} experiments, as z`,
            result,
          ),
        ]
      : []),
    convergenceSection(result, chiSquare ? "Density of the selected experiments" : "Density", "the proportion", result),
  ];
  const sentences = [
    `Multilevel kernel density analysis gave the proportion of experiments with a focus within ${radius} mm${weighted ? ", weighted by the root of the sample size" : ""} (Wager et al. 2007).`,
    ...(chiSquare
      ? [
          `The groups were compared by a χ² test at each voxel, corrected by ${count(shuffles)} shuffles of their labels.`,
        ]
      : []),
  ];
  return presentation(result, "Multilevel kernel density analysis", sections, sentences, MKDA);
}
