/** From the options of a twin analysis to what the engine takes. */
import { indices } from "../../data/frame.ts";
import { type Layout, layoutOf } from "../../data/layout.ts";
import type { Matrix } from "../../data/table.ts";
import { hypothesisOf, termsNamed } from "../../design/hypothesis.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import type { TwinAceOptions, TwinAceResult, TwinMarmOptions, TwinMarmResult } from "../../generated/types.ts";
import { alphabeticalOrder, repeatedFiles } from "../../io/dataset/file-order.ts";
import { loadTogether, type Measure } from "../../io/dataset/load.ts";
import { positionsInside } from "../../io/dataset/masks.ts";
import { sheetsOf } from "../../io/dataset/meshes.ts";
import { type Part, partsOf } from "../../io/dataset/parts.ts";
import { matrixStack, type Stack, selected } from "../../io/dataset/stack.ts";
import type { Responses } from "../../io/dataset/store.ts";
import { type Inputs, matrixOfRows } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { measuresOf } from "../permutation/glm-geometry.ts";
import { textsOf } from "../study/tables.ts";
import { openStudy, type StudyOptions, type TwinStudy } from "./study.ts";
import { matrixOf, type TableData } from "./table-data.ts";
import { type TwinResult, variablesOf } from "./variables.ts";

/** The fewest at which the random-field correction was seen to hold its level. */
const PAIRS_FOR_FIELDS = 400;

interface Located {
  responses: Responses;
  geometry: { parts: Part[]; positions?: Float64Array; curves?: Uint32Array };
  layout: Layout;
  measure: Measure;
}

async function measureOf(stack: Stack, options: StudyOptions, inputs: Inputs): Promise<Measure> {
  const { data, mask, mesh, adjacency } = options;
  return (await measuresOf([stack], { data, mask, mesh, adjacency }, inputs))[0];
}

/** Unlike maps, a table keeps the locations where some twins have no value. */
async function ofTable(table: TableData, study: TwinStudy, options: StudyOptions, inputs: Inputs): Promise<Located> {
  const matrix = matrixOf(table, study.selection.kept);
  const { columns, values: all } = matrix;
  for (const pair of options.completePairs ? study.pairs : []) {
    const [first, second] = pair.map((row) => all.subarray(row * columns, (row + 1) * columns));
    for (let j = 0; j < columns; j++) if (Number.isNaN(first[j] + second[j])) first[j] = second[j] = Number.NaN;
  }
  const measure = await measureOf(matrixStack(table.sets[0].source, matrix, table.names), options, inputs);
  const { mask, stack } = measure;
  const inside = mask ? positionsInside(mask, stack) : Uint32Array.from(indices(columns));
  const [subjects, locations] = [study.selection.kept.length, inside.length];
  const values = mask
    ? new Float64Array(subjects * locations).map(
        (_, i) => all[Math.floor(i / locations) * columns + inside[i % locations]],
      )
    : all;
  const parts = partsOf(stack.space, measure, inside);
  const { positions, curves } = parts.length > 0 ? ({} as Partial<TableData>) : table;
  const geometry = {
    parts,
    positions: positions && Float64Array.from(inside, (j) => positions[j]),
    curves: curves && inside.map((j) => curves[j]),
  };
  return { responses: { subjects, locations, values }, geometry, layout: layoutOf(stack.space, inside), measure };
}

function assertHasNeighbours({ stack: { space, name }, surfaces, edges }: Measure): void {
  const isBare =
    (space.kind === "cifti" && space.axis.type !== "brainModels") || sheetsOf(space).some((_, i) => !surfaces[i]);
  if (edges || space.kind === "volume" || !isBare) return;
  const cure = "Give their surface as `mesh` or the parcels' `adjacency`, or set `scales` to 0.";
  throw fileError(name, `adaptive smoothing needs to know which locations are neighbours. ${cure}`, "INVALID_OPTION");
}

async function ofMaps(stack: Stack, study: TwinStudy, options: StudyOptions, inputs: Inputs): Promise<Located> {
  inputs.warn(...repeatedFiles("data", stack.files), ...(options.id ? [] : alphabeticalOrder("data", stack.files)));
  const measure = await measureOf(selected(stack, study.selection), options, inputs);
  if ("scales" in options && options.scales) assertHasNeighbours(measure);
  const [{ dataset, layout }] = (await loadTogether([measure], [], inputs)).loaded;
  return { responses: dataset.responses, geometry: { parts: dataset.parts }, layout, measure };
}

async function loaded<Result extends TwinResult>(
  study: TwinStudy,
  options: StudyOptions,
  inputs: Inputs,
): Promise<Loaded<Result>> {
  const { data, twins, design } = study;
  const { responses, geometry, layout, measure } = await ("sets" in data
    ? ofTable(data, study, options, inputs)
    : ofMaps(data, study, options, inputs));
  const meshes = measure.surfaces.flatMap((surface) => surface?.mesh ?? []);
  return {
    values: { data: { responses, geometry, twins, design: design.matrix, regressors: design.names } },
    expand: layout.expand,
    complete: (result) => ({
      ...result,
      ...(data.names && { variables: variablesOf(data.names, result) }),
      ...(meshes.length > 0 && { meshes }),
    }),
  };
}

export async function loadTwinAce(options: TwinAceOptions, inputs: Inputs): Promise<Loaded<TwinAceResult>> {
  return loaded(await openStudy(options, false, inputs), options, inputs);
}

function contrastOf(tests: string[], { formula, design: { regressors } }: TwinStudy): Matrix {
  const { rows } = hypothesisOf(termsNamed(tests, formula.terms), regressors);
  const weights = rows.map((row) => regressors.map((regressor) => row.get(regressor) ?? 0));
  return matrixOfRows(weights, "test");
}

export async function loadTwinMarm(options: TwinMarmOptions, inputs: Inputs): Promise<Loaded<TwinMarmResult>> {
  const [tests, given] = [textsOf(options.test), await inputs.matrix("contrasts", options.contrasts)];
  if (tests && given) throw new VoxstatError("INVALID_OPTION", "Give `test` or `contrasts`, not both.");
  if (tests && !options.formula) throw new VoxstatError("INVALID_OPTION", "`test` needs `formula`.");
  const study = await openStudy(options, options.mesh === undefined && options.adjacency === undefined, inputs);
  if (options.randomField && study.pairs.length < PAIRS_FOR_FIELDS) {
    const message = `With ${study.pairs.length} complete pairs, \`randomField\` is liberal: with 100, its error rate was 15% in place of 5%. The \`shuffles\` of twinAce hold at any size.`;
    inputs.warn({ code: "LIBERAL_CORRECTION", message });
  }
  const contrasts = tests ? contrastOf(tests, study) : given;
  const { values, ...rest } = await loaded<TwinMarmResult>(study, options, inputs);
  return { values: { ...values, contrasts }, ...rest };
}
