/** From the options of convolution-field inference to what the engine takes. */
import type { Affine } from "../../data/affine.ts";
import { valuesOf } from "../../data/layout.ts";
import type { ConvolutionRftOptions, ConvolutionRftResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { sideBySide } from "../study/variables.ts";
import { loadFieldStudy } from "./field-study.ts";

export async function load(options: ConvolutionRftOptions, inputs: Inputs): Promise<Loaded<ConvolutionRftResult>> {
  const points = await inputs.matrix("points", options.points);
  const { values, layout, names } = await loadFieldStudy(options, inputs);

  function complete({
    fineGrid,
    ...result
  }: ConvolutionRftResult & { fineGrid?: [number[], Affine] }): ConvolutionRftResult {
    const { fine, mask, statistic, supremum, pFwe, rpv } = result;
    return {
      ...result,
      ...(fine &&
        fineGrid && {
          fine: { kind: "image", shape: fineGrid[0], affine: fineGrid[1], data: Float32Array.from(valuesOf(fine)) },
        }),
      ...(names && { variables: sideBySide(names, mask, { statistic, supremum, pFwe, rpv }) }),
    };
  }
  return {
    values: { ...values, points },
    expand: (map) => (map.input === 0 ? layout.expand(map) : map.values),
    complete,
  };
}
