/** From the options of `peakEffectSize` to what the engine takes. */
import type { Layout, ResultMap } from "../../data/layout.ts";
import { assertSameSpace } from "../../data/space.ts";
import type { PeakEffectSizeOptions, PeakEffectSizeResult } from "../../generated/types.ts";
import { type OneMap, readOneMap } from "../../io/dataset/map-files.ts";
import { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { loadData } from "../permutation/glm-data.ts";
import { loadModel } from "../permutation/glm-model.ts";
import { asGlm, lineOf } from "../random-fields/field-study.ts";
import { peakErrors } from "./effect-errors.ts";

/** `blank` is any map in the data's geometry. */
async function atLocations(truth: OneMap, blank: ResultMap, { positions }: Layout): Promise<Float64Array> {
  const data = await readOneMap("data", blank, new Inputs());
  if (truth.space.kind !== "columns" || truth.space.length !== data.space.length)
    assertSameSpace(data, truth, "`truth` must have the data's locations.");
  return Float64Array.from(positions, (position) => truth.values[position]);
}

export async function load(options: PeakEffectSizeOptions, inputs: Inputs): Promise<Loaded<PeakEffectSizeResult>> {
  const resamplesFrom = await inputs.matrix("resamplesFrom", options.resamplesFrom);
  const truth = options.truth === undefined ? undefined : await readOneMap("truth", options.truth, inputs);
  const { mesh, adjacency } = options;
  const areCurves = mesh === undefined && adjacency === undefined;
  const model = await loadModel({ ...asGlm(options), areCurves }, inputs);
  // Peaks need what TFCE needs: a mesh for every surface.
  const loaded = await loadData({ ...asGlm(options), mesh, adjacency, tfce: true }, model, inputs);
  const [[{ responses, parts }], [layout], meshes] = [loaded.datasets, loaded.layouts, loaded.meshes];
  const blank = layout.expand({ values: new Float64Array(), intent: "label", df: [], input: 0 });
  if (areCurves && !("kind" in blank))
    parts.push({ grid: lineOf(blank.length, layout.positions, model.tables.inputs[0]?.names) });
  const { design, contrasts, fTests, oneSample = options.oneSample, tail = options.tail } = model.values;
  return {
    values: {
      ...{ design, contrasts, fTests, oneSample, tail, resamplesFrom },
      dataset: { responses, parts },
      truth: truth && (await atLocations(truth, blank, layout)),
    },
    expand: layout.expand,
    complete: (result) => ({
      ...result,
      ...(meshes.length > 0 && { meshes }),
      ...(truth && { errors: peakErrors([result]) }),
    }),
  };
}
