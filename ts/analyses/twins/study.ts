/** A twin study's tables: which twins are analysed, and their design. */
import { type Column, type Frame, indices, listed } from "../../data/frame.ts";
import { type Formula, parseFormula } from "../../design/formula.ts";
import { Subjects } from "../../design/subjects.ts";
import { VoxstatError, type Warning } from "../../errors.ts";
import type { TwinAceOptions, TwinMarmOptions } from "../../generated/types.ts";
import { openStack, type Selection, type Stack } from "../../io/dataset/stack.ts";
import { type Inputs, isRows } from "../../io/inputs.ts";
import { isTableInput, openTable } from "../../io/table/inputs.ts";
import type { CurveOptions } from "../curves/curve-data.ts";
import { type CurveDesign, columnsOf, designOf } from "../curves/curve-design.ts";
import { analysedRows } from "../curves/curve-subjects.ts";
import { type CurveTable, openCurveTables } from "../curves/curve-tables.ts";
import { type Subset, subsetOf } from "../study/subset.ts";
import { textsOf } from "../study/tables.ts";
import { familyColumns, pairsOf, type Twins, twinsOf, zygosityOf } from "./families.ts";
import { inFileOrder } from "./file-ids.ts";
import { byTwin } from "./pair-tables.ts";
import { type TableData, tableData } from "./table-data.ts";

export type StudyOptions = TwinAceOptions | TwinMarmOptions;
type Warn = (warning: Warning) => void;

export interface TwinStudy {
  /** A table, or maps that are still to be read. */
  data: TableData | Stack;
  selection: Selection;
  twins: Twins;
  /** The places among the analysed twins of each complete pair. */
  pairs: number[][];
  formula: Formula;
  design: CurveDesign;
}

async function openData(
  options: StudyOptions,
  subset: Subset,
  used: string[],
  inputs: Inputs,
): Promise<CurveTable | Stack> {
  const { data } = options;
  const only = Array.isArray(data) && data.length === 1 && !isRows(data) ? data[0] : data;
  if (isRows(only) || (await isTableInput("data", only)))
    return (await openCurveTables({ ...options, data: only } as CurveOptions, subset, used, inputs))[0];
  const forTables = (["columns", "transpose", "tracts", "grid"] as const).find((name) => options[name]);
  if (forTables) throw new VoxstatError("INVALID_OPTION", `\`${forTables}\` is for a table of \`data\`.`);
  if (options.covariates === undefined)
    throw new VoxstatError("INVALID_OPTION", "Maps need `covariates`, a table with each twin's family and zygosity.");
  return openStack("data", data, inputs);
}

function withPartners(base: Frame, family: Column, rows: number[], warn: Warn): number[] {
  const paired = new Set(pairsOf(family, rows).flat());
  const lone = rows.filter((row) => !paired.has(row));
  const message = `${base.source}: ${lone.length} twins have no partner with data, and \`completePairs\` left them out (${listed(lone.map(base.place))}). The other ${paired.size} were analysed.`;
  if (lone.length > 0) warn({ code: "SINGLETONS_DROPPED", message });
  return rows.filter((row) => paired.has(row));
}

/** With `areCurves`, the columns of a table are the nodes of curves whatever their names. */
export async function openStudy(options: StudyOptions, areCurves: boolean, inputs: Inputs): Promise<TwinStudy> {
  const warn: Warn = (warning) => inputs.warn(warning);
  const [formula, subset] = [parseFormula(options.formula ?? "1"), subsetOf(textsOf(options.subset) ?? [])];
  const names = [...familyColumns(options), ...columnsOf(formula)];
  const given =
    options.covariates === undefined ? undefined : await openTable("covariates", options.covariates, inputs);
  const opened = await openData(options, subset, names, inputs);
  if (formula.response !== undefined && (options.columns || !("frame" in opened)))
    throw new VoxstatError(
      "INVALID_OPTION",
      "The left side of `formula` names the only column of a table of `data`. Leave it out for maps or with `columns`.",
    );

  const tables = byTwin({ data: "frame" in opened ? opened.frame : undefined, covariates: given }, options, warn);
  if (tables.covariates && options.id && "files" in opened && opened.files.length === opened.subjects)
    tables.covariates = inFileOrder(tables.covariates, options.id, opened.files, warn);
  const subjects = new Subjects({ ...tables, others: [] }, options.id, warn);
  const base = subjects.base as Frame;
  const [family, stated, ...others] = names.map((name) => subjects.column(name));
  const wanted = subset.rowsOf(base.rows, (name) => subjects.column(name));
  const zygosity = zygosityOf(family, stated, wanted, options);
  // What a pair shares is no response, unless it is named.
  for (const name of tables.shared ?? []) if (name) subjects.column(name);
  const picks = formula.response === undefined ? textsOf(options.columns) : [formula.response];
  const columns = picks?.map((name) => tables.stems?.get(name) ?? name);
  const data =
    "frame" in opened
      ? tableData({ ...opened, frame: base }, subjects, { ...(options as CurveOptions), columns, areCurves }, warn)
      : opened;

  // Maps have a value for every twin.
  const whole = { name: "", source: "", file: "", grid: Float64Array.of(0), values: new Float64Array(base.rows) };
  const [sets, rules] = [
    "sets" in data ? data.sets : [whole],
    { keepsAbsent: true, dropIncomplete: options.dropIncomplete },
  ];
  const usable = analysedRows(base, wanted, [family, zygosity, ...others], sets, rules, warn);
  const kept = options.completePairs ? withPartners(base, family, usable, warn) : usable;
  const analysed = (own: Column): Column => ({
    ...own,
    cells: kept.map((row) => own.cells[row]),
    place: (row) => own.place(kept[row]),
  });
  const coding = {
    sets,
    ids: indices(kept.length).map(String),
    column: (name: string) => analysed(subjects.column(name)),
    warn,
  };
  const design = designOf(coding, formula, textsOf(options.reference));
  return {
    data,
    selection: { source: base.source, rows: base.rows, kept, ids: subjects.labels() },
    twins: twinsOf(analysed(family), analysed(zygosity)),
    pairs: pairsOf(analysed(family)),
    formula,
    design,
  };
}
