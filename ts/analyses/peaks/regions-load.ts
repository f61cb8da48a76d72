/** From the options of peak regions to what the engine takes. */
import type { EngineMap } from "../../data/layout.ts";
import { type Matrix, rowsOf, type Table } from "../../data/table.ts";
import { VoxstatError } from "../../errors.ts";
import type { PeakRegionsOptions, PeakRegionsResult } from "../../generated/types.ts";
import { type Inputs, isRows, matrixOfRows, type Rows } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import type { LoadedModel } from "../permutation/glm-model.ts";
import { lineOf, loadFieldModel, loadFieldStudy, modelValues } from "../random-fields/field-study.ts";
import { sideBySide } from "../study/variables.ts";
import { regionContains } from "./regions-contain.ts";

interface Study {
  values: Record<string, unknown>;
  expand?(map: EngineMap): unknown;
  names?: string[];
}

const MODELS = ["test", "group", "design", "contrasts"] as const;

/** Time series may differ in length. */
function padded(rows: Rows): Rows {
  const length = Math.max(...rows.map((row) => row.length));
  return rows.map((row) => Array.from({ length }, (_, i) => row[i] ?? Number.NaN));
}

/** Whole curves: a point at which all subjects agree is still part of them. */
function curves(options: PeakRegionsOptions, model: LoadedModel, inputs: Inputs): Study {
  const [table, isSeries] = [model.tables.inputs[0], options.segment != null];
  function inMemory(rows: Rows): Matrix {
    inputs.record("data");
    const { selection } = model;
    if (selection && selection.rows !== rows.length)
      throw new VoxstatError(
        "SIZE_MISMATCH",
        `${selection.source} has ${selection.rows} rows, but \`data\` has ${rows.length} subjects.`,
      );
    const kept = selection?.kept.map((row) => rows[row]) ?? rows;
    return matrixOfRows(isSeries ? padded(kept) : kept, "data");
  }
  const { columns, values } = table?.values ?? inMemory(options.data as Rows);
  const gap = isSeries ? -1 : values.findIndex((value) => !(Math.abs(value) <= 3.4e38));
  if (gap >= 0)
    throw new VoxstatError(
      "INVALID_DATA",
      `${table?.source ?? "`data`"}: subject ${Math.floor(gap / columns) + 1} is missing or infinite at point ${table?.names[gap % columns] ?? gap % columns}. Fill the gap, or pick other \`columns\`.`,
    );
  const names = isSeries ? undefined : table?.names;
  const every = new Uint32Array(columns).map((_, i) => i);
  const responses = { subjects: values.length / (columns || 1) || 1, locations: columns, values };
  return {
    values: { ...modelValues(options, model), data: { responses, grid: lineOf(columns, every, names) } },
    names,
  };
}

async function masked(options: PeakRegionsOptions, model: LoadedModel, inputs: Inputs): Promise<Study> {
  const { values, layout, names } = await loadFieldStudy(options, inputs, model);
  const gaps = inputs.warnings().find(({ code, message }) => code === "LOCATIONS_DROPPED" && /infinite/.test(message));
  if (gaps && options.mask)
    throw new VoxstatError(
      "INVALID_DATA",
      `${gaps.message.replace(/ The other .*/, "")} A hole would move the peaks near it: take these out of \`mask\`.`,
    );
  return { values, names, expand: (map) => layout.expand(map) };
}

function containing(points: Matrix, { regions }: PeakRegionsResult): Table {
  const axes = ["x", "y", "z"].slice(0, points.columns);
  const rows = rowsOf(points).map((point) => ({
    ...Object.fromEntries(axes.map((axis, i) => [axis, point[i]])),
    peaks: regions.flatMap((region, i) => (regionContains(region, point) ? [i + 1] : [])).join(" ") || null,
  }));
  return { kind: "table", columns: [...axes, "peaks"], rows };
}

export async function load(given: PeakRegionsOptions, inputs: Inputs): Promise<Loaded<PeakRegionsResult>> {
  const options = { ...given, oneSample: given.oneSample || MODELS.every((name) => given[name] === undefined) };
  const model = await loadFieldModel(options, inputs);
  const isCurve = model.tables.inputs[0] !== undefined || isRows(options.data);
  if (isCurve && options.mask && (options.interpolate || options.segment))
    throw new VoxstatError("INVALID_OPTION", "Splines and spectra take no `mask`. Use `columns` or `starts`.");
  const { values, expand, names } =
    isCurve && !options.mask ? curves(options, model, inputs) : await masked(options, model, inputs);
  // Along a curve, each number is a point.
  const [starts, points] = [
    await inputs.matrix("starts", options.starts),
    await inputs.matrix("points", options.points),
  ].map((own) => (own && isCurve && own.columns === own.values.length ? { ...own, columns: 1 } : own));

  function complete(result: PeakRegionsResult): PeakRegionsResult {
    const { positions, mask, field, labels } = result;
    const variables = positions && sideBySide(names ?? Array.from(positions, String), mask, { field, labels });
    return { ...result, ...(points && { points: containing(points, result) }), ...(variables && { variables }) };
  }
  return { values: { ...values, starts, isCurve }, expand, complete };
}
