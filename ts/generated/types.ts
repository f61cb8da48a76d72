// Generated from the engine by `npm run generate`. Do not edit.

import type { ResultMap } from "../data/layout.ts";
import type { Matrix, Table } from "../data/table.ts";
import type { Warning } from "../errors.ts";
import type { DataInput, MaskInput, MatrixInput } from "../io/inputs.ts";
import type { AnyResult } from "../io/result/summary.ts";
import type { RunOptions } from "../runtime/run-options.ts";

/**
 * How subjects are shuffled: permuted (for exchangeable errors), sign-flipped (for independent, symmetric errors), or both.
 *
 */
export type Moves = "permute" | "flip" | "both";
/**
 * Which effects count: positive ones, negative ones, or both.
 *
 */
export type Tail = "upper" | "lower" | "both";

/**
 * Finds where an effect is, with family-wise error control, by shuffling a general linear model.
 *
 */
export interface PermutationGlmOptions extends RunOptions {
  /**
   * One map per subject: a 4-D image, or a list of 3-D images.
   */
  data: DataInput;
  /**
   * Where to test: the non-zero voxels of this image. Voxels that are constant, or not finite in some subject, are always left out.
   */
  mask?: MaskInput;
  /**
   * Test whether the mean is zero, with no design.
   */
  oneSample?: boolean;
  /**
   * The design matrix, with a row per subject: an FSL `.mat` file, or plain numbers.
   */
  design?: MatrixInput;
  /**
   * The t contrasts, a row each, with a weight per column of the design: an FSL `.con` file, or plain numbers.
   */
  contrasts?: MatrixInput;
  /**
   * The F tests, a row each, with a 0 or 1 per t contrast: an FSL `.fts` file, or plain numbers.
   */
  fTests?: MatrixInput;
  /**
   * Which effects a t contrast looks for: positive, negative or both. Default: `upper`.
   */
  tail?: "upper" | "lower" | "both";
  /**
   * The error rate of thresholds and tables.
   */
  alpha?: number;
  /**
   * Also test the threshold-free cluster enhancement of the map.
   */
  tfce?: boolean;
  /**
   * TFCE's height exponent, H.
   */
  tfceHeight?: number;
  /**
   * TFCE's extent exponent, E.
   */
  tfceExtent?: number;
  /**
   * Neighbours of a voxel in TFCE.
   */
  tfceConnectivity?: 6 | 18 | 26;
  /**
   * Also test the extent and mass of clusters above this value of the statistic (t or F).
   */
  clusterThreshold?: number;
  /**
   * Neighbours of a voxel in clusters.
   */
  connectivity?: 6 | 18 | 26;
  /**
   * How many shuffles to run, counting the unshuffled data. If no more than this many exist, or with 0, all are run.
   */
  shuffles?: number;
  /**
   * Permute the subjects, flip their signs, or both. Default: flip for a contrast that tests a mean, else permute.
   */
  shuffleBy?: "permute" | "flip" | "both";
  /**
   * Let random shuffles repeat.
   */
  repeats?: boolean;
  /**
   * Count a swap of two subjects as a new shuffle even when their tested regressors are equal.
   */
  distinctRows?: boolean;
  /**
   * Run these shuffles: a row each, in which entry i is the design row (from 1) that subject i gets, negative to flip its sign.
   */
  shufflesFrom?: MatrixInput;
  /**
   * Return the shuffles that were run.
   */
  saveShuffles?: boolean;
  /**
   * Seed of the random shuffles.
   */
  seed?: number;
}
export interface PermutationGlmResult extends AnyResult {
  /**
   * The number of subjects.
   */
  subjects: number;
  /**
   * The number of locations that were tested.
   */
  locations: number;
  /**
   * 1 at the locations that were tested. Elsewhere statistics are 0 and p-values are 1.
   */
  mask: ResultMap;
  /**
   * The seed of the random shuffles.
   */
  seed: number;
  /**
   * The shuffles of the contrast that ran the most.
   */
  shuffles: ShuffleSummary;
  /**
   * The t contrasts in the order given, then the F tests.
   */
  contrasts: ContrastResult[];
  /**
   * What did not stop the analysis but bears on how to read it.
   */
  warnings: Warning[];
}
/**
 * The shuffles of a test.
 *
 */
export interface ShuffleSummary {
  /**
   * How many were run, counting the unshuffled data.
   */
  run: number;
  /**
   * How many distinct ones exist. Exact up to 2⁵³, and Infinity beyond 10³⁰⁸.
   */
  possible: number;
  /**
   * The base-10 logarithm of `possible`.
   */
  log10Possible: number;
  /**
   * Whether every distinct shuffle was run, which makes the p-values exact.
   */
  exhaustive: boolean;
  /**
   * Whether subjects were permuted, sign-flipped or both.
   */
  by: Moves;
  /**
   * The 95% interval (Wilson) that this many random shuffles leave around a p-value equal to `alpha`.
   *
   * @minItems 2
   * @maxItems 2
   */
  alphaInterval: [number, number];
  /**
   * With `saveShuffles`: the shuffles one after another, in the form that `shufflesFrom` takes.
   */
  rows?: Matrix;
}
/**
 * The inference for one contrast. Thresholds, maxima and spatial statistics are on the tail's scale, on which larger is more extreme: −t for `lower` and |t| for `both`.
 *
 */
export interface ContrastResult {
  /**
   * The name in the contrast file, or `t1`, `t2`, …, `F1`, ….
   */
  name: string;
  /**
   * Which statistic was computed.
   */
  type: "t" | "F";
  /**
   * The contrast: a row per hypothesis, with a weight per column of the design.
   */
  weights: number[][];
  /**
   * Which effects were looked for.
   */
  tail: Tail;
  /**
   * The residual degrees of freedom; for F, the numerator's and the denominator's.
   */
  df: number | [number, number];
  /**
   * This contrast's shuffles.
   */
  shuffles: ShuffleSummary;
  /**
   * The observed statistic.
   */
  statistic: ResultMap;
  /**
   * The test of each location on its own.
   */
  pointwise: PointwiseResult;
  /**
   * With `tfce`.
   */
  tfce?: SpatialResult;
  /**
   * With `clusterThreshold`: each cluster's number of voxels.
   */
  clusterExtent?: SpatialResult;
  /**
   * With `clusterThreshold`: the sum of the statistic over each cluster.
   */
  clusterMass?: SpatialResult;
  /**
   * The clusters above `clusterThreshold`, the largest first. Without one, the connected sets of locations that are significant by TFCE, or else pointwise.
   */
  clusters: Table<ClusterRow>;
  /**
   * The number of each location's cluster, or 0.
   */
  clusterLabels: ResultMap;
  /**
   * Each cluster's three highest local maxima that are at least 8 mm apart.
   */
  peaks: Table<PeakRow>;
}
/**
 * Family-wise error control by the null distribution of the maximum.
 *
 */
export interface PointwiseResult {
  /**
   * Uncorrected p.
   */
  p: ResultMap;
  /**
   * p adjusted for the false discovery rate (Benjamini-Hochberg).
   */
  pFdr: ResultMap;
  /**
   * The largest uncorrected p whose `pFdr` ≤ `alpha`, or null if there is none.
   */
  fdrThreshold: number | null;
  /**
   * p corrected for the family-wise error rate.
   */
  pFwe: ResultMap;
  /**
   * Values above this have `pFwe` ≤ `alpha`.
   */
  threshold: number;
  /**
   * The number of locations with `pFwe` ≤ `alpha`.
   */
  significant: number;
  /**
   * The largest observed value.
   */
  maximum: number;
  /**
   * The corrected p of `maximum`.
   */
  leastPFwe: number;
  /**
   * The 95% interval (Wilson) that the number of shuffles leaves around `leastPFwe`.
   *
   * @minItems 2
   * @maxItems 2
   */
  leastPFweInterval: [number, number];
  /**
   * The largest value in each shuffle, the unshuffled data first.
   */
  nullMaxima: Float64Array;
}
/**
 * Family-wise error control by the null distribution of the maximum.
 *
 */
export interface SpatialResult {
  /**
   * The observed value at each location.
   */
  statistic: ResultMap;
  /**
   * p corrected for the family-wise error rate.
   */
  pFwe: ResultMap;
  /**
   * Values above this have `pFwe` ≤ `alpha`.
   */
  threshold: number;
  /**
   * The number of locations with `pFwe` ≤ `alpha`.
   */
  significant: number;
  /**
   * The largest observed value.
   */
  maximum: number;
  /**
   * The corrected p of `maximum`.
   */
  leastPFwe: number;
  /**
   * The 95% interval (Wilson) that the number of shuffles leaves around `leastPFwe`.
   *
   * @minItems 2
   * @maxItems 2
   */
  leastPFweInterval: [number, number];
  /**
   * The largest value in each shuffle, the unshuffled data first.
   */
  nullMaxima: Float64Array;
}
export interface ClusterRow {
  /**
   * The cluster's number in `clusterLabels`, from 1.
   */
  cluster: number;
  /**
   * Its number of locations.
   */
  size: number;
  /**
   * Its volume in mm³.
   */
  volume: number;
  /**
   * The sum of the statistic's magnitude over it.
   */
  mass: number;
  /**
   * The corrected p of its extent.
   */
  pExtent?: number;
  /**
   * The corrected p of its mass.
   */
  pMass?: number;
  /**
   * The statistic at the peak.
   */
  peak: number;
  /**
   * The peak's uncorrected p.
   */
  p: number;
  /**
   * The peak's pointwise corrected p.
   */
  pFwe: number;
  /**
   * The peak's corrected p by TFCE.
   */
  pTfce?: number;
  /**
   * The peak's position in world mm, left to right.
   */
  x: number;
  /**
   * Back to front.
   */
  y: number;
  /**
   * Bottom to top.
   */
  z: number;
  /**
   * The peak's first voxel index, from 0.
   */
  i: number;
  /**
   * Its second.
   */
  j: number;
  /**
   * Its third.
   */
  k: number;
}
export interface PeakRow {
  /**
   * The number of the peak's cluster.
   */
  cluster: number;
  /**
   * The statistic at the peak.
   */
  peak: number;
  /**
   * The peak's uncorrected p.
   */
  p: number;
  /**
   * The peak's pointwise corrected p.
   */
  pFwe: number;
  /**
   * The peak's corrected p by TFCE.
   */
  pTfce?: number;
  /**
   * The peak's position in world mm, left to right.
   */
  x: number;
  /**
   * Back to front.
   */
  y: number;
  /**
   * Bottom to top.
   */
  z: number;
  /**
   * The peak's first voxel index, from 0.
   */
  i: number;
  /**
   * Its second.
   */
  j: number;
  /**
   * Its third.
   */
  k: number;
}
