/** Reads a stated matrix normal law, and the series whose density is wanted. */
import type { MatrixNormalDensityOptions, MatrixNormalDensityResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { loadCohort, seriesOf } from "./cohort.ts";

const MATRICES = ["spatialCovariance", "temporalCovariance", "mean"] as const;

export async function statedLaw(
  options: Pick<MatrixNormalDensityOptions, (typeof MATRICES)[number]>,
  inputs: Inputs,
): Promise<Record<string, unknown>> {
  const values: Record<string, unknown> = {};
  for (const option of MATRICES) values[option] = await inputs.matrix(option, options[option]);
  return values;
}

export async function loadDensity(
  options: MatrixNormalDensityOptions,
  inputs: Inputs,
): Promise<Loaded<MatrixNormalDensityResult>> {
  return { values: { ...seriesOf(await loadCohort(options, inputs)), ...(await statedLaw(options, inputs)) } };
}
