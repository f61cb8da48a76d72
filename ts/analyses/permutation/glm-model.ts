/** The model of a permutation GLM as matrices, and the subjects and tables that go with it. */
import { type Column, type Frame, indices, listed, transposed } from "../../data/frame.ts";
import { type Matrix, rowsOf } from "../../data/table.ts";
import { numbered, treeBySize } from "../../design/blocks.ts";
import { levelNamed, levelsOf } from "../../design/regressors.ts";
import { Subjects, type Variables } from "../../design/subjects.ts";
import { fileError, VoxstatError, type Warning } from "../../errors.ts";
import type { PermutationGlmOptions, PermutationGlmResult } from "../../generated/types.ts";
import type { Selection } from "../../io/dataset/stack.ts";
import { type Inputs, matrixOfRows } from "../../io/inputs.ts";
import { openIfTable, openLabels, openTable } from "../../io/table/inputs.ts";
import { build, statementOf, textsOf } from "./glm-formula.ts";
import { variablesTable } from "./glm-variables.ts";

type Options = PermutationGlmOptions;
type Labels = Column | Matrix | undefined;

export interface LoadedModel {
  /** Options for the engine. They replace the user's. */
  values: Record<string, unknown>;
  /** For each of `data` and `otherData`, and for each of `voxelwise`: its responses, if it is a table. */
  tables: { inputs: (Variables | undefined)[]; voxelwise: (Variables | undefined)[] };
  /** If a table has a row for each map of the other inputs. */
  selection?: Selection;
  /** The names of the design's columns, if a formula gave it. */
  regressors?: string[];
  complete(result: PermutationGlmResult): PermutationGlmResult;
}

export async function loadModel(options: Options, inputs: Inputs): Promise<LoadedModel> {
  const warn = (warning: Warning): void => inputs.warn(warning);
  const given = {
    design: await inputs.matrix("design", options.design),
    contrasts: await inputs.matrix("contrasts", options.contrasts),
    fTests: await inputs.matrix("fTests", options.fTests),
  };
  const { frames, voxelwise, subjects } = await openTables(options, inputs);
  const statement = statementOf(options, subjects);
  const isAuto = options.varianceGroups === "auto" && !subjects.has("auto");
  const blocks = await labelsOf("blocks", options, subjects, inputs);
  const families = await labelsOf("families", options, subjects, inputs);
  const groups = isAuto ? undefined : await labelsOf("varianceGroups", options, subjects, inputs);
  if (families && "kind" in families)
    throw new VoxstatError("INVALID_BLOCKS", "`families` must be one column of IDs. Give a tree as `blocks`.");

  const named = [...(statement?.terms.flat().map(({ column }) => column) ?? []), statement?.response, options.group];
  const columns = [
    ...named.map((name) => (name === undefined ? undefined : subjects.column(name))),
    blocks,
    families,
    groups,
  ];
  const { base } = subjects;
  if (options.covariates !== undefined && !columns.some(Boolean))
    warn({
      code: "COVARIATES_UNUSED",
      message: "No option names a column of `covariates`, so they were not used. Name them in `formula`.",
    });
  const kept =
    base &&
    keptRows(
      base,
      columns,
      options.levels && options.group ? inLevels(subjects.column(options.group), options) : () => true,
      // A formula's response is among the columns.
      (row) => statement?.response !== undefined || frames.every((frame) => !frame || subjects.hasData(frame, row)),
      warn,
    );
  const [blockRows, familyRows, groupRows] = [blocks, families, groups].map(
    (own) => own && selectedRows(own, base, kept),
  );

  const column = (name: string): Column => {
    const whole = subjects.column(name);
    return {
      ...whole,
      cells: kept?.map((row) => whole.cells[row]) ?? [],
      place: (row) => whole.place(kept?.[row] ?? row),
    };
  };
  const coding = { column, references: textsOf(options.reference) ?? [], warn };
  const hasLabels = blockRows?.[0].length === 1;
  // A mean over blocks that a table names is flipped block by block.
  const stated =
    statement ??
    (options.oneSample && hasLabels && subjects.has(String(options.blocks))
      ? { hasIntercept: true, terms: [] }
      : undefined);
  if (stated && !kept) throw new VoxstatError("INVALID_OPTION", "`formula` needs a table. Give one as `covariates`.");
  const built = stated && build(stated, kept?.length ?? 0, coding, hasLabels ? blockRows.flat() : undefined, options);

  const matrix = (rows: number[][] | undefined): Matrix | undefined => rows && matrixOfRows(rows, "blocks");
  const values = {
    ...given,
    design: given.design && matrix(selectedRows(given.design, base, kept, "`design`")),
    blocks: matrix(familyRows ? treeBySize(familyRows.flat(), true) : blockRows),
    varianceGroups: isAuto ? "auto" : matrix(groupRows),
    ...built?.values,
  };
  const patterns = statement?.response === undefined ? textsOf(options.columns) : [statement.response];
  if (statement?.response !== undefined && (options.columns || !frames[0]))
    throw new VoxstatError(
      "INVALID_OPTION",
      "The left side of `formula` names the only column of a table of `data`. Leave it out for maps or with `columns`.",
    );
  const variables = (frame: Frame | undefined, picks?: string[]) =>
    frame && subjects.variables(frame, kept ?? [], picks);
  const tables = {
    inputs: frames.map((frame, i) => variables(frame, i === 0 ? patterns : undefined)),
    voxelwise: voxelwise.map((frame) => variables(frame, patterns)),
  };
  return {
    values,
    tables,
    regressors: built?.design.columns,
    selection: base && kept && { source: base.source, rows: base.rows, kept, ids: subjects.labels() },
    complete: (result) => ({
      ...result,
      ...(built && { design: built.design }),
      ...(frames.some(Boolean) && { variables: variablesTable(result, tables.inputs) }),
    }),
  };
}

async function openTables(options: Options, inputs: Inputs) {
  async function each(option: string, given: unknown): Promise<(Frame | undefined)[]> {
    const frames: (Frame | undefined)[] = [];
    for (const input of given === undefined ? [] : Array.isArray(given) ? given : [given]) {
      const frame = await openIfTable(option, input, inputs);
      frames.push(frame && options.transpose ? transposed(frame) : frame);
    }
    return frames;
  }
  const covariates =
    options.covariates === undefined ? undefined : await openTable("covariates", options.covariates, inputs);
  const frames = [...(await each("data", [options.data])), ...(await each("otherData", options.otherData))];
  const voxelwise = await each("voxelwise", options.voxelwise);
  const forTables = (["columns", "transpose", "id"] as const).find((name) => options[name]);
  if (forTables && !frames.some(Boolean)) {
    const advice = forTables === "id" ? " Maps are matched to the rows of `covariates` in order." : "";
    throw new VoxstatError("INVALID_OPTION", `\`${forTables}\` is for a table of \`data\`.${advice}`);
  }
  const others = [...frames.slice(1), ...voxelwise].filter((frame) => frame !== undefined);
  const subjects = new Subjects({ data: frames[0], covariates, others }, options.id, (warning) => inputs.warn(warning));
  return { frames, voxelwise, subjects };
}

async function labelsOf(
  option: "blocks" | "families" | "varianceGroups",
  options: Options,
  subjects: Subjects,
  inputs: Inputs,
): Promise<Labels> {
  const input = options[option];
  if (input === undefined) return undefined;
  if (typeof input === "string" && subjects.has(input)) return subjects.column(input);
  return openLabels(option, input, inputs).catch((error) => {
    const isName = typeof input === "string" && !/[./\\]/.test(input) && error?.code === "FILE_NOT_FOUND";
    if (isName) return subjects.column(input);
    throw error;
  });
}

function inLevels({ name, source, cells }: Column, options: Options): (row: number) => boolean {
  const all = levelsOf(cells);
  const wanted = (textsOf(options.levels) ?? []).map((level) => {
    const found = levelNamed(all, level);
    if (found !== undefined) return found;
    throw fileError(source, `"${name}" has no level "${level}". Its levels are ${listed(all)}.`, "INVALID_OPTION");
  });
  return (row) => wanted.includes(String(cells[row]));
}

/** The rows that are wanted and have all that the model needs. */
function keptRows(
  base: Frame,
  used: Labels[],
  isWanted: (row: number) => boolean,
  hasData: (row: number) => boolean,
  warn: (warning: Warning) => void,
): number[] {
  const columns = used.flatMap((own) => (own && "cells" in own ? [own] : []));
  const wanted = indices(base.rows).filter(isWanted);
  const gaps = columns.filter(({ cells }) => wanted.some((row) => cells[row] === null));
  const isWhole = (row: number): boolean => gaps.every(({ cells }) => cells[row] !== null);
  const [whole, dropped] = [wanted.filter(isWhole), wanted.filter((row) => !isWhole(row))];
  // If no row has data, the fault is in the columns, and is reported there.
  const empty = whole.some(hasData) ? whole.filter((row) => !hasData(row)) : [];
  const kept = empty.length > 0 ? whole.filter(hasData) : whole;
  const causes = [
    wanted.length < base.rows && `${base.rows - wanted.length} are not in \`levels\``,
    dropped.length > 0 &&
      `${dropped.length} lack a value of ${[...new Set(gaps.map(({ name }) => name))].join(" or ")} (${listed(dropped.map(base.place))})`,
    empty.length > 0 && `${empty.length} have no data (${listed(empty.map(base.place))})`,
  ].filter(Boolean);
  const account = `of the ${base.rows} rows, ${causes.join(" and ")}`;
  if (kept.length < 2 && causes.length > 0)
    throw fileError(base.source, `too few subjects are left: ${account}.`, "INVALID_DATA");
  if (causes.length > 0)
    warn({ code: "ROWS_DROPPED", message: `${base.source}: ${account}. The other ${kept.length} were analysed.` });
  return kept;
}

/** The analysed rows of what has one for each row of the table. Labels become numbers. */
function selectedRows(
  given: Column | Matrix,
  base: Frame | undefined,
  kept: number[] | undefined,
  name = "The block tree",
): number[][] {
  const all: unknown[] = "cells" in given ? given.cells : rowsOf(given);
  if (base && all.length !== base.rows) {
    const source = "cells" in given ? given.source : name;
    throw new VoxstatError("SIZE_MISMATCH", `${source} has ${all.length} rows, but ${base.source} has ${base.rows}.`);
  }
  const rows = kept ?? indices(all.length);
  if (!("cells" in given)) return rows.map((row) => all[row] as number[]);
  const gap = rows.find((row) => given.cells[row] === null);
  if (gap !== undefined) throw fileError(given.source, `${given.place(gap)} has no label.`, "INVALID_BLOCKS");
  return numbered(rows.map((row) => given.cells[row])).map((label) => [label]);
}
