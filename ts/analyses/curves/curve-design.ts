/** The design matrix that a formula gives the subjects of some curves. */
import { indices } from "../../data/frame.ts";
import type { Matrix } from "../../data/table.ts";
import type { Formula } from "../../design/formula.ts";
import { type Regressor, regressorsOf } from "../../design/regressors.ts";
import { matrixOfRows } from "../../io/inputs.ts";
import type { CurveData } from "./curve-data.ts";

export interface CurveDesign {
  regressors: Regressor[];
  names: string[];
  /** A row per analysed subject. */
  matrix: Matrix;
}

/** The columns that a formula's right-hand side uses. */
export const columnsOf = ({ terms }: Formula): string[] => [...new Set(terms.flat().map(({ column }) => column))];

/** Each of `references` must be a level of one of its factors. */
export function designOf(
  { ids, column, warn }: Omit<CurveData, "kept">,
  formula: Formula,
  references: string[] = [],
): CurveDesign {
  const regressors = regressorsOf(formula, ids.length, { column, references, warn });
  const rows = indices(ids.length).map((row) => regressors.map(({ values }) => values[row]));
  return { regressors, names: regressors.map(({ name }) => name), matrix: matrixOfRows(rows, "formula") };
}
