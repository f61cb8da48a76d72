/** A result under randomise's file names, with 1 − p. */
import type { Image } from "../../data/image.ts";
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import type { ContrastResult, PermutationGlmResult, PointwiseResult, SpatialResult } from "../../generated/types.ts";
import { converted, mapOutput, matrixOutput, textOutput } from "./outputs.ts";
import type { RandomiseArguments } from "./randomise-flags.ts";
import { type Call, clusterThresholds, type Kind } from "./randomise-options.ts";
import type { Output } from "./session.ts";

/** The t contrasts and the F tests are each numbered from 1. */
export function numbered({ contrasts }: PermutationGlmResult): [ContrastResult, Kind, number][] {
  const tests = contrasts.filter(({ type }) => type === "F");
  return contrasts.map((contrast, i) =>
    tests.includes(contrast) ? [contrast, "fstat", tests.indexOf(contrast) + 1] : [contrast, "tstat", i + 1],
  );
}

function stacked(volumes: ResultMap[]): Image {
  const [first, { length }] = [volumes[0] as Image, valuesOf(volumes[0])];
  const data = new Float32Array(length * volumes.length);
  for (const [i, volume] of volumes.entries()) data.set(valuesOf(volume), i * length);
  return { ...first, shape: [...first.shape.slice(0, 3), volumes.length], data };
}

export function randomiseFiles(given: RandomiseArguments, call: Call, result: PermutationGlmResult): Output[] {
  const ending = /^NIFTI2?$/.test(process.env.FSLOUTPUTTYPE ?? "") ? ".nii" : ".nii.gz";
  return numbered(result).flatMap(([contrast, kind, number]) => {
    const [label, outputs] = [`${kind}${number}`, [] as Output[]];
    const add = (start: string, map: ResultMap, convert?: (value: number) => number): void => {
      outputs.push(mapOutput(start + label, () => (convert ? converted(map, result.mask, convert) : map), ending));
    };
    const inference = (name: string, test: PointwiseResult | SpatialResult | undefined): void => {
      if (!test) return;
      add(`${name}_corrp_`, test.pFwe, (p) => 1 - p);
      if (given.has("--uncorrp") && test.p) add(`${name}_p_`, test.p, (p) => 1 - p);
      if (given.has("-R") && "statistic" in test) add(`${name}_`, test.statistic);
      if (given.has("-N")) outputs.push(textOutput(`${name}_corrp_${label}.txt`, () => test.nullMaxima));
    };

    const { extent, mass } = clusterThresholds(given, kind);
    const threshold = kind === "tstat" ? call.options.clusterThreshold : call.options.clusterThresholdF;
    if (extent !== undefined && extent === threshold) inference("clustere", contrast.clusterExtent);
    if (mass !== undefined && mass === threshold) inference("clusterm", contrast.clusterMass);
    if (!call.isMain) return outputs;

    add("", contrast.statistic);
    if (given.has("-x")) inference("vox", contrast.pointwise);
    inference("tfce", contrast.tfce);
    if (contrast.shuffles.rows) outputs.push(matrixOutput(`perm_${label}.txt`, contrast.shuffles.rows, " "));
    const [fit] = result.fits ?? [];
    if (fit && contrast.effect && contrast.standardError) {
      outputs.push(mapOutput(`glm_pe_${label}`, () => stacked(fit.coefficients), ending));
      add("glm_cope_", contrast.effect);
      add("glm_varcope_", contrast.standardError, (error) => error ** 2);
      add("glm_sigmasqr_", fit.residualVariance);
    }
    return outputs;
  });
}
