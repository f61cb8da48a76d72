/** The design matrix of a permutation GLM, without reading any map. */
import { type Matrix, rowsOf } from "../../data/table.ts";
import type { PermutationGlmOptions } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { DesignPreview } from "../../runtime/analysis.ts";
import { loadModel } from "./glm-model.ts";

export async function preview(options: PermutationGlmOptions, inputs: Inputs): Promise<DesignPreview | undefined> {
  const { values, regressors } = await loadModel(options, inputs);
  const { design, contrasts } = values as Record<string, Matrix | undefined>;
  if (!design) return undefined;
  const named = (weights: number[], i: number) => ({
    name: contrasts?.rowNames?.[i] ?? (regressors ? "" : `t${i + 1}`),
    weights,
  });
  const rows = rowsOf(design);
  return {
    names: regressors ?? rows[0].map((_, i) => String(i + 1)),
    design: rows,
    contrasts: contrasts ? rowsOf(contrasts).map(named) : [],
  };
}
