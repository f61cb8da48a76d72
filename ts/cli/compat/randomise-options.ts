/** From randomise's flags to calls of `permutationGlm`. */
import { existsSync, statSync } from "node:fs";
import type { PermutationGlmOptions } from "../../generated/types.ts";
import { invalid } from "./arguments.ts";
import type { RandomiseArguments } from "./randomise-flags.ts";
import { voxelwiseColumns } from "./voxelwise-columns.ts";

export type Kind = "tstat" | "fstat";

export interface Call {
  options: PermutationGlmOptions;
  /** If not, it is run only for a second cluster threshold. */
  isMain: boolean;
}

const FWHM_PER_SIGMA = Math.sqrt(8 * Math.LN2);
const IMAGE_ENDINGS = ["", ".nii.gz", ".nii", ".hdr", ".hdr.gz"];

/** FSL's images may be named without their ending. */
export function imagePath(name: string): string {
  const found = IMAGE_ENDINGS.map((ending) => name + ending).filter(
    (path) => existsSync(path) && statSync(path).isFile(),
  );
  if (found.length > 1 && found[0] !== name)
    throw invalid(`"${name}" could be ${found.join(" or ")}. Give the whole file name.`);
  return found[0] ?? name;
}

export function clusterThresholds(given: RandomiseArguments, kind: Kind): { extent?: number; mass?: number } {
  const [extent, mass] = kind === "tstat" ? (["-c", "-C"] as const) : (["-F", "-S"] as const);
  return { extent: given.number(extent), mass: given.number(mass) };
}

/** The data, the design and the shuffles. */
export async function modelOptions(given: RandomiseArguments): Promise<PermutationGlmOptions> {
  const data = imagePath(given.required("-i"));
  const [design, mask] = [given.text("-d"), given.text("-m")];
  if (!given.has("-1", "-d")) throw invalid("Say what to test: give -d and -t, or -1 for the mean.");
  if (given.has("-t") && !design) throw invalid("-t needs -d.");
  if (given.has("--fonly") && !given.has("-f")) throw invalid("--fonly needs -f.");
  const [columns, files] = (["--vxl", "--vxf"] as const).map((flag) => given.text(flag)?.split(",") ?? []);
  if (columns.length !== files.length)
    throw invalid(`--vxl and --vxf must list equally many items, not ${columns.length} and ${files.length}.`);
  return {
    data,
    mask: mask && imagePath(mask),
    design,
    oneSample: !design,
    contrasts: given.text("-t"),
    fTests: given.text("-f"),
    fOnly: given.has("--fonly"),
    demean: given.has("-D"),
    ...(files.length > 0 && {
      voxelwise: files.map(imagePath),
      voxelwiseColumns: await voxelwiseColumns(columns, "--vxl", design),
    }),
    blocks: given.text("-e"),
    blockMode: given.has("--permuteBlocks") ? "whole" : undefined,
    shuffleBy: given.has("-1") ? "flip" : undefined,
    shuffles: given.number("-n") ?? 5000,
    seed: given.number("--seed"),
  };
}

function tfceOptions(given: RandomiseArguments): Partial<PermutationGlmOptions> {
  if (!given.has("-T", "--T2")) return {};
  return {
    tfce: true,
    tfceMode: "randomise",
    skeleton: given.has("--T2"),
    tfceHeight: given.number("--tfce_H"),
    tfceExtent: given.number("--tfce_E"),
    tfceConnectivity: given.choice("--tfce_C", { 6: 6, 18: 18, 26: 26 } as const),
    tfceStep: given.number("--tfce_D"),
    tfceP: given.has("--uncorrp"),
  };
}

/**
 * One call has one cluster threshold for t and one for F, and smooths the variance of both or neither. A contrast's
 * shuffles depend only on itself and the seed, so further calls see the same ones.
 */
export function callsFor(given: RandomiseArguments, model: PermutationGlmOptions): Call[] {
  const sigma = given.number("-v") ?? 0;
  if (sigma < 0) throw invalid(`-v must not be negative, as ${sigma} is.`);
  const kinds: Kind[] = model.fOnly ? ["fstat"] : model.fTests ? ["fstat", "tstat"] : ["tstat"];
  const thresholds = (kind: Kind): number[] =>
    [...new Set(Object.values(clusterThresholds(given, kind)))].filter((threshold) => threshold !== undefined);

  const call = (together: Kind[], pass: number): Call => {
    const [hasT, hasF] = [together.includes("tstat"), together.includes("fstat")];
    const options: PermutationGlmOptions = {
      ...model,
      fOnly: !hasT,
      fTests: hasF ? model.fTests : undefined,
      varianceFwhm: hasT && sigma > 0 ? sigma * FWHM_PER_SIGMA : undefined,
      clusterThreshold: hasT ? thresholds("tstat")[pass] : undefined,
      clusterThresholdF: hasF ? thresholds("fstat")[pass] : undefined,
      ...(pass === 0 && {
        ...tfceOptions(given),
        saveShuffles: given.has("-P"),
        estimates: hasT && given.has("--glm_output"),
      }),
    };
    const isSpatial = Boolean(options.tfce || options.clusterThreshold || options.clusterThresholdF);
    return { options: { ...options, nonstationary: isSpatial && given.has("--twopass") }, isMain: pass === 0 };
  };
  return (sigma > 0 ? kinds.map((kind) => [kind]) : [kinds]).flatMap((together) => {
    const again = together.filter((kind) => thresholds(kind).length > 1);
    return again.length > 0 ? [call(together, 0), call(again, 1)] : [call(together, 0)];
  });
}
