/** The main maps of a twin analysis side by side, for a table of data. */
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import type { Table } from "../../data/table.ts";
import type { TwinAceResult, TwinMarmResult } from "../../generated/types.ts";
import { sideBySide, tested } from "../study/variables.ts";

export type TwinResult = TwinAceResult | TwinMarmResult;

export const isAce = (result: TwinResult): result is TwinAceResult => "logLikelihood" in result;

export const intervalOf = (result: TwinResult, name: string): { lower: ResultMap; upper: ResultMap } | undefined =>
  isAce(result) ? result.intervals?.find((own) => own.name === name) : undefined;

export function variablesOf(names: string[], result: TwinResult): Table {
  const { heritability, varianceA, varianceC, varianceD, varianceE, pA, tests, coefficients, mask } = result;
  const interval = intervalOf(result, "heritability");
  const maps: Record<string, ResultMap | undefined> = {
    ...{ heritability, lower: interval?.lower, upper: interval?.upper, varianceA, varianceC, varianceD, varianceE },
    ...{ pA, pAFdr: tests.a?.pFdr, pAFwe: tests.a?.pFwe, pC: tests.c?.p, pD: tests.d?.p, pJoint: tests.joint?.p },
    ...(isAce(result) ? { logLikelihood: result.logLikelihood } : { pWald: result.wald?.p }),
    ...Object.fromEntries(coefficients.map(({ name, estimate }) => [`beta_${name}`, estimate])),
  };
  const fitted = Object.entries(maps).map(([name, map]) => [name, map && tested(map, mask)]);
  const table = sideBySide(names, mask, Object.fromEntries(fitted));
  if (!isAce(result) || !result.bestModel) return table;
  const [{ models = [] }, best] = [result, valuesOf(result.bestModel)];
  const rows = table.rows.map((row, i) => ({ ...row, bestModel: models[best[i] - 1]?.model ?? null }));
  return { ...table, columns: [...table.columns, "bestModel"], rows };
}
