/** The maps of table data side by side, with a named row per variable and contrast. */
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import type { Table } from "../../data/table.ts";
import type { Variables } from "../../design/subjects.ts";
import type { ContrastResult, PermutationGlmResult } from "../../generated/types.ts";

function mapsOf({
  statistic,
  z,
  dfMap,
  effect,
  standardError,
  pointwise,
  tfce,
  clusterExtent,
  clusterMass,
}: ContrastResult): [string, ResultMap][] {
  const { p, pFwe, pStepDown, pFdr, pParametric, minP, acrossContrasts, acrossInputs, acrossBoth } = pointwise;
  const corrected = {
    pMinP: minP,
    pAcrossContrasts: acrossContrasts,
    pAcrossInputs: acrossInputs,
    pAcrossBoth: acrossBoth,
    pTfce: tfce,
    pExtent: clusterExtent,
    pMass: clusterMass,
  };
  const all = [
    ...Object.entries({ statistic, z, df: dfMap, effect, standardError, p, pFwe, pStepDown, pFdr, pParametric }),
    ...Object.entries(corrected).map(([name, test]): [string, ResultMap | undefined] => [name, test?.pFwe]),
  ];
  return all.filter((entry): entry is [string, ResultMap] => entry[1] !== undefined);
}

/** What a result is called in the `contrast` column and in the report. */
export function headingOf(contrast: ContrastResult, { contrasts, otherMasks }: PermutationGlmResult): string {
  if (!contrasts.includes(contrast)) return `Combined: ${contrast.name}`;
  return otherMasks ? `${contrast.name}, input ${contrast.input + 1}` : contrast.name;
}

/** A variable that was not tested has no numbers. */
export function variablesTable(result: PermutationGlmResult, tables: (Variables | undefined)[]): Table {
  const ofTables = [...result.contrasts, ...(result.combined ?? [])].filter(({ input }) => tables[input]);
  const measures = [...new Set(ofTables.flatMap(mapsOf).map(([name]) => name))];
  const rows = ofTables.flatMap((contrast) => {
    const [maps, mask] = [new Map(mapsOf(contrast)), valuesOf(result.otherMasks?.[contrast.input - 1] ?? result.mask)];
    const cell = (map: ResultMap | undefined, i: number): number | null => (map && mask[i] ? valuesOf(map)[i] : null);
    return (tables[contrast.input]?.names ?? []).map((variable, i) => ({
      variable,
      contrast: headingOf(contrast, result),
      ...Object.fromEntries(measures.map((name) => [name, cell(maps.get(name), i)])),
    }));
  });
  return { kind: "table", columns: ["variable", "contrast", ...measures], rows };
}
