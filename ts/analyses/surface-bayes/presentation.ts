/** What the report and the command's summary show of a surface Bayesian GLM. */
import { valuesOf } from "../../data/layout.ts";
import type {
  SurfaceEffect,
  SurfaceGlmOptions,
  SurfaceGlmResult,
  SurfaceGroupGlmOptions,
  SurfaceGroupGlmResult,
} from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Presentation, Section } from "../../report/presentation.ts";
import { mapBlocks } from "../study/map-figures.ts";

type Result = SurfaceGlmResult | SurfaceGroupGlmResult;

const REFERENCES = [
  "Bolin D, Lindgren F (2015). Excursion and contour uncertainty regions for latent Gaussian models. Journal of the Royal Statistical Society B 77, 85–106.",
  "Spencer DA, Bolin D, Mejia AF (2022). Fast Bayesian estimation of brain activation with cortical surface fMRI data using EM. arXiv:2211.01429.",
];

const beyond = ({ tail }: Result, gamma: number | string): string =>
  ({
    upper: `above ${gamma}`,
    lower: `below ${gamma === 0 ? "" : "minus "}${gamma}`,
    both: `larger in size than ${gamma}`,
  })[tail];
const certainty = ({ alpha }: Result): number => Number((1 - alpha).toPrecision(12));

function effectSection({ name, mean, excursion, levels, classical, accuracy }: SurfaceEffect, result: Result): Section {
  const claim = `${beyond(result, levels[0].gamma)}, with joint probability ${certainty(result)}`;
  const [highlight, caption] = [
    Uint8Array.from(valuesOf(excursion)),
    `The posterior mean, in colour where the effect is ${claim}.`,
  ];
  const errors =
    accuracy &&
    ` Against the truth, RMSE is ${decimal(accuracy.rmse)} (classical ${decimal(accuracy.classicalRmse)}) and Dice ${decimal(accuracy.dice)} (${decimal(accuracy.classicalDice)}).`;
  return {
    heading: name,
    lead: `Effects ${beyond(result, "gamma")}, with joint probability ${certainty(result)}`,
    overview: levels.map(({ gamma, size, area }) => ({
      Gamma: String(gamma),
      Vertices: count(size),
      "Area (mm²)": count(Math.round(area)),
    })),
    finding: `At gamma ${levels[0].gamma}, the classical GLM finds ${count(classical.size)} vertices at FDR ${result.alpha}.${errors ?? ""}`,
    blocks: mapBlocks({ map: mean, mask: result.mask, highlight, p: [], scale: "Effect", caption }, result),
  };
}

function sectionsOf(result: Result): Section[] {
  const overview = result.hyperparameters.flatMap(({ structure, range, variance, noiseVariance }) =>
    result.tasks.map(({ name }, i) => ({
      Structure: structure,
      Task: name,
      "Range (mm)": decimal(range[i]),
      "Prior sd": decimal(Math.sqrt(variance[i])),
      "Noise variance": decimal(noiseVariance),
    })),
  );
  const prior = {
    heading: "The spatial prior",
    lead: "Effects one range apart are nearly unrelated",
    overview,
    blocks: [],
  };
  return [...[...result.tasks, ...result.contrasts].map((effect) => effectSection(effect, result)), prior];
}

function setsMethod(result: Result): string {
  const gammas = result.tasks[0].levels.map(({ gamma }) => gamma).join(", ");
  return `Areas of activation were the excursion sets (Bolin and Lindgren, 2015) of effects ${beyond(result, gammas)} with joint posterior probability ${certainty(result)}, from ${count(result.draws)} draws. Computations used voxstat ${result.about.version}.`;
}

const sharedFacts = (result: Result): Presentation["facts"] => [
  ["Analysed vertices", count(result.locations)],
  ["Draws", `${count(result.draws)} (error ${result.monteCarloError.toPrecision(2)})`],
  ["Traces", result.traces === "exact" ? "exact" : "Hutchinson's, approximate"],
];

export function presentSubject(result: SurfaceGlmResult): Presentation {
  const options = result.about.options as Partial<SurfaceGlmOptions>;
  const { runs, ar, converged, iterations, logLikelihood, traces } = result;
  const response = {
    glover: "convolved with Glover's haemodynamic response",
    spm: "convolved with the SPM haemodynamic response",
    fir: "modelled by a finite impulse response",
  }[options.hrf ?? "glover"];
  const methods = [
    `A spatial Bayesian GLM (Spencer et al., 2022) was fitted to ${runs.length === 1 ? "one run" : `${runs.length} runs`} on the cortical surface${options.percent === false ? "" : ", in percent signal change"}.`,
    options.events && `Events were ${response}.`,
    ar.length > 0 &&
      `Data and design were prewhitened by an autoregressive model of order ${ar.length}, with coefficients smoothed by ${options.arFwhm ?? 6} mm FWHM.`,
    `Each task had a Matérn (SPDE) prior${options.resample ? ` on a mesh of at most ${count(options.resample)} vertices` : ""}, whose hyperparameters were estimated for each hemisphere by accelerated EM with ${traces === "exact" ? "exact" : "Hutchinson's stochastic"} traces.`,
    runs.length > 1 && "Runs shared their hyperparameters, and their effects were averaged.",
    setsMethod(result),
  ];
  const likelihood: Presentation["facts"] =
    logLikelihood === undefined ? [] : [["Log likelihood", logLikelihood.toFixed(2)]];
  return {
    title: "Surface Bayesian GLM",
    facts: [
      ["Runs", count(runs.length)],
      ...sharedFacts(result),
      ["EM", `${converged ? "converged" : "not converged"} after ${iterations} steps`],
      ...likelihood,
    ],
    sections: sectionsOf(result),
    methods: methods.filter(Boolean).join(" "),
    references: REFERENCES,
  };
}

export function presentGroup(result: SurfaceGroupGlmResult): Presentation {
  const { poolLogarithms, subjectWeights } = result.about.options as Partial<SurfaceGroupGlmOptions>;
  return {
    title: "Surface Bayesian GLM of a group",
    facts: [
      ["Subjects", count(result.subjects)],
      ["Variance between subjects", "not modelled"],
      ...sharedFacts(result),
    ],
    sections: sectionsOf(result),
    methods: `The spatial Bayesian GLMs (Spencer et al., 2022) of ${result.subjects} subjects were combined. ${poolLogarithms ? "The logarithms of their" : "Their"} hyperparameters were averaged, and each subject's posterior was recomputed under the result. The group effect was the ${subjectWeights ? "weighted sum" : "average"} of the subjects' effects, with no variance between subjects. ${setsMethod(result)}`,
    references: REFERENCES,
  };
}
