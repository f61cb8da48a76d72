/** From the options of functional PCA to what the engine takes. */
import type { Table } from "../../data/table.ts";
import { numbered } from "../../design/blocks.ts";
import { parseFormula } from "../../design/formula.ts";
import { VoxstatError } from "../../errors.ts";
import type { CurveComponents, FunctionalPcaOptions, FunctionalPcaResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { type Columns, stacked } from "./curve-columns.ts";
import { readCurves } from "./curve-data.ts";
import { columnsOf, designOf } from "./curve-design.ts";

function scoreTable(ids: string[], responses: CurveComponents[]): Table {
  const columns = responses.flatMap(({ name, components, scores }) =>
    Array.from({ length: components }, (_, l) => ({
      name: `${responses.length > 1 ? `${name}_` : ""}pc${l + 1}`,
      of: (i: number): number => scores.values[i * components + l],
    })),
  );
  const rows = ids.map((id, i) => ({ id, ...Object.fromEntries(columns.map(({ name, of }) => [name, of(i)])) }));
  return { kind: "table", columns: ["id", ...columns.map(({ name }) => name)], rows };
}

export async function load(options: FunctionalPcaOptions, inputs: Inputs): Promise<Loaded<FunctionalPcaResult>> {
  const [formula, { family }] = [parseFormula(options.formula ?? "1"), options];
  if (!formula.hasIntercept)
    throw new VoxstatError("INVALID_OPTION", "`formula` must keep its intercept: the mean is always removed.");
  if (family !== undefined && options.select !== "parallel")
    throw new VoxstatError("INVALID_OPTION", "`family` is for parallel analysis. Set `select` to parallel.");
  const data = await readCurves(options, inputs, {
    columns: [...columnsOf(formula), ...(family === undefined ? [] : [family])],
    response: formula.response,
    // Only parallel analysis needs independent subjects.
    repeats: options.select === "parallel" && family === undefined ? undefined : "allow",
  });
  function complete(result: FunctionalPcaResult): FunctionalPcaResult {
    const responses = result.responses.map((own, j) => {
      const { labels, grid } = data.sets[j];
      return labels ? { ...own, labels: Array.from(own.grid, (at) => labels[grid.indexOf(at)]) } : own;
    });
    const nodes = responses.map(({ name, grid, mean, noiseVariance, eigenfunctions }) => {
      const functions: Columns = eigenfunctions.map((own, l) => [`pc${l + 1}`, own]);
      return { name, columns: [...Object.entries({ position: grid, mean, noiseVariance }), ...functions] };
    });
    const spectrum = responses.map(({ name, eigenvalues, shares }) => ({
      name,
      columns: Object.entries({ component: eigenvalues.map((_, l) => l + 1), eigenvalue: eigenvalues, share: shares }),
    }));
    const tables = { scores: scoreTable(data.ids, responses), nodes: stacked(nodes), spectrum: stacked(spectrum) };
    return { ...result, responses, ...tables };
  }
  const values = {
    data: data.sets,
    design: designOf(data, formula).matrix,
    families: family === undefined ? undefined : numbered(data.column(family).cells),
    areTraits: data.sets.map(({ labels }) => labels !== undefined && options.grid === undefined),
  };
  return { values, complete };
}
