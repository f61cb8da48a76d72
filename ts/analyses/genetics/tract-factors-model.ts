/** An earlier fit of common factors, and new subjects' profiles on its grids. */
import { listed } from "../../data/frame.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import type {
  StoredTract,
  TractFactorsPredictOptions,
  TractFactorsPredictResult,
  TractFactorsResult,
} from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { FileInput } from "../../io/source.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import type { CurveData, CurveSet } from "../curves/curve-data.ts";
import { earlierResult } from "../study/earlier-result.ts";
import { readTracts } from "./tract-factors-subjects.ts";

/** A result: the value itself, its folder's path, or its zip. */
export type TractFactorsModelInput = FileInput | TractFactorsResult;

/** A fit drops the nodes that none of its subjects has, so a few new ones do not mean another grid. */
const MOST_UNKNOWN = 0.1;

const described = (grid: Float64Array): string => `${grid.length} nodes from ${grid[0]} to ${grid.at(-1)}`;

/** With NaN at the model's nodes that the set lacks. */
function onGrid({ name, grid }: StoredTract, set: CurveSet | undefined, { ids, warn }: CurveData): Float64Array {
  const values = new Float64Array(ids.length * grid.length).fill(Number.NaN);
  if (!set) return values;
  const tolerance = 1e-6 * (grid[grid.length - 1] - grid[0]);
  const places = Array.from(set.grid, (at) => grid.findIndex((own) => Math.abs(own - at) <= tolerance));
  const known = places.filter((place) => place >= 0).length;
  const account = `"${name}" has ${described(set.grid)}, and the model ${described(grid)}`;
  if (known < (1 - MOST_UNKNOWN) * places.length || 2 * known < grid.length)
    throw fileError(set.source, `${account}. Sample it as for the fit.`, "SIZE_MISMATCH");
  if (known < Math.max(places.length, grid.length))
    warn({ code: "NODES_DROPPED", message: `${set.source}: ${account}. The ${known} that they share were used.` });
  for (const [m, place] of places.entries()) {
    for (let i = 0; i < ids.length && place >= 0; i++)
      values[i * grid.length + place] = set.values[i * places.length + m];
  }
  return values;
}

export async function load(
  options: TractFactorsPredictOptions,
  inputs: Inputs,
): Promise<Loaded<TractFactorsPredictResult>> {
  const { about, model } = await earlierResult<"tractFactors">("model", options.model, inputs);
  if (!Array.isArray(model?.tracts)) {
    const other = about?.analysis ? `, not of ${about.analysis}` : "";
    throw new VoxstatError("INVALID_OPTION", `\`model\` must be a result of tractFactors${other}.`);
  }
  const names = model.tracts.map(({ name }) => name);
  const data = await readTracts(options, inputs, { repeats: "allow" });
  const sets = names.map((name) => data.sets.find((set) => set.name === name));
  const absent = names.filter((_, k) => !sets[k]);
  const cause = `\`data\` lacks the model's ${listed(absent)}`;
  if (absent.length === names.length)
    throw new VoxstatError(
      "SIZE_MISMATCH",
      `${cause}. Its own tracts are ${listed(data.sets.map(({ name }) => name))}.`,
    );
  if (absent.length > 0 && options.missingTracts !== "impute")
    throw new VoxstatError("SIZE_MISMATCH", `${cause}. Add them, or set \`missingTracts\` to impute.`);
  if (absent.length > 0) data.warn({ code: "TRACTS_IMPUTED", message: `${cause}, whose scores were imputed.` });
  const aligned = model.tracts.map((own, k) => ({
    name: own.name,
    grid: own.grid,
    values: onGrid(own, sets[k], data),
  }));
  return {
    values: { model, data: aligned },
    complete: (result) => ({ ...result, factors: data.phenotypes(result.factors) }),
  };
}
