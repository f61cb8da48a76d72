/** From the options of the global test of curves to what the engine takes. */
import type { CurveGlobalTestOptions, CurveGlobalTestResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import type { ModelOptions } from "../../runtime/model.ts";
import { readCurves } from "../curves/curve-data.ts";
import { bySubject } from "../curves/single-index-tables.ts";
import { loadCurveModel } from "../curves/varying-load.ts";
import { Scan } from "./scan.ts";

type Result = CurveGlobalTestResult;

export async function load(
  options: CurveGlobalTestOptions,
  inputs: Inputs,
  run: ModelOptions,
): Promise<Loaded<Result>> {
  const scan = await Scan.open(options, inputs, run);
  if (scan) {
    const { columns, restrict, formula } = scan;
    const data = await readCurves(options, inputs, { columns, restrict, response: formula.response });
    const loaded = scan.loaded<Result>(data);
    return { ...loaded, values: { ...loaded.values, data: data.sets, ...(await directionOf(options, inputs)) } };
  }
  const { values, ids } = await loadCurveModel(options, inputs, false);
  return {
    values: { ...values, ...(await directionOf(options, inputs)) },
    complete: (result) => ({
      ...result,
      scores: result.scores && bySubject(result.scores, ids, ["score", "adjustedScore", "adjustedRegressor"]),
    }),
  };
}

async function directionOf({ direction }: CurveGlobalTestOptions, inputs: Inputs): Promise<object> {
  return { direction: await inputs.matrix("direction", typeof direction === "number" ? [direction] : direction) };
}
