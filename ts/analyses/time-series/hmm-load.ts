/** From the options of the hidden Markov model of activation to what the engine takes. */
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import type { Matrix, Table } from "../../data/table.ts";
import type { HmmActivationOptions, HmmActivationResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { asMaps, loadSeries } from "./series.ts";

const PER_SCAN = ["activation", "state", "bestState", "signal", "signalSd"] as const;

function tableOf(names: string[], { trials }: HmmActivationResult): Table {
  const rows = names.flatMap((variable, i) =>
    trials.map(({ active, onset, noise, offset, trend, stay, length, ess, rHat }, k) => {
      const means = Object.entries({ noise, offset, trend, stay, length }).map(([name, own]): [string, ResultMap] => [
        name,
        own.mean,
      ]);
      const maps = [...Object.entries({ active, onset }), ...means, ...Object.entries({ ess, rHat })];
      return { variable, trial: k + 1, ...Object.fromEntries(maps.map(([name, map]) => [name, valuesOf(map)[i]])) };
    }),
  );
  return { kind: "table", columns: Object.keys(rows[0]), rows };
}

export async function load(options: HmmActivationOptions, inputs: Inputs): Promise<Loaded<HmmActivationResult>> {
  const { runs, layout, names, meshes } = await loadSeries({ data: options.data }, options, inputs);
  // The model has no use for it, so a file that states none is no fault.
  const timing = runs[0][0].timing();
  const tr = (await (options.tr === undefined ? timing.catch(() => undefined) : timing))?.tr;
  function complete(result: HmmActivationResult): HmmActivationResult {
    if (names) return { ...result, variables: tableOf(names, result) };
    const maps = Object.fromEntries(PER_SCAN.map((key) => [key, asMaps(result[key] as Matrix, layout)]));
    return { ...result, ...maps, ...(meshes && { meshes }) };
  }
  const values = { data: runs[0].map(({ responses }) => responses), isTable: names !== undefined, tr };
  return { values, expand: layout.expand, complete };
}
