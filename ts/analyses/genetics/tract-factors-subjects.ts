/** The subjects' tracts, and their factors under the IDs that PLINK reads. */
import { type Frame, findColumn, indices, listed } from "../../data/frame.ts";
import type { Matrix, Table } from "../../data/table.ts";
import type { Inputs } from "../../io/inputs.ts";
import { type CurveData, type CurveNeeds, type CurveOptions, readCurves } from "../curves/curve-data.ts";

export interface Tracts extends CurveData {
  /** `fromEngine` is a matrix, though typed as the table that it is to become. */
  phenotypes(fromEngine: Table): Table;
}

export const factorName = (index: number): string => `factor${index + 1}`;

export async function readTracts(
  options: CurveOptions & { missingTracts?: string },
  inputs: Inputs,
  needs: CurveNeeds,
): Promise<Tracts> {
  let frames: (Frame | undefined)[] = [];
  function restrict(given: typeof frames): typeof frames {
    frames = needs.restrict?.(given) ?? given;
    return frames;
  }
  const keepsAbsent = options.missingTracts === "impute";
  const data = await readCurves(options, inputs, { repeats: "refuse", ...needs, keepsAbsent, restrict });
  // Columns are looked up in the covariates and the first table of curves.
  const has = (name: string): boolean => frames.slice(0, 2).some((frame) => frame && findColumn(frame, name) >= 0);
  const cellsOf = (name: string, otherwise: string[]): string[] =>
    has(name) ? data.column(name).cells.map((cell, i) => String(cell ?? otherwise[i])) : otherwise;
  const ids = cellsOf(options.id ?? "IID", data.ids);
  const families = cellsOf("FID", ids);
  warnOfAbsent(data);

  function phenotypes(fromEngine: Table): Table {
    const { columns, values } = fromEngine as unknown as Matrix;
    const names = indices(columns).map(factorName);
    const factorsOf = (i: number): [string, number][] => names.map((name, j) => [name, values[i * columns + j]]);
    const rows = ids.map((IID, i) => ({ FID: families[i], IID, ...Object.fromEntries(factorsOf(i)) }));
    return { kind: "table", columns: ["FID", "IID", ...names], rows };
  }
  return { ...data, phenotypes };
}

function warnOfAbsent({ sets, ids, warn }: CurveData): void {
  const lacking = ids.filter((_, i) =>
    sets.some(({ grid: { length }, values }) => values.subarray(i * length, (i + 1) * length).every(Number.isNaN)),
  );
  const message = `${lacking.length} of the ${ids.length} subjects lack whole tracts, whose scores were imputed: ${listed(lacking)}.`;
  if (lacking.length > 0) warn({ code: "TRACTS_IMPUTED", message });
}
