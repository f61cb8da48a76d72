/** The tables of a study, and which of their rows are analysed. */
import { type Column, type Frame, indices, listed, transposed } from "../../data/frame.ts";
import { type Matrix, rowsOf } from "../../data/table.ts";
import { numbered } from "../../design/blocks.ts";
import { levelNamed, levelsOf } from "../../design/regressors.ts";
import { Subjects } from "../../design/subjects.ts";
import { fileError, VoxstatError, type Warning } from "../../errors.ts";
import type { DataInput, DataInputs, Inputs } from "../../io/inputs.ts";
import { type LabelsInput, openIfTable, openLabels, openTable, type TableInput } from "../../io/table/inputs.ts";
import { withGridHeader } from "./positions.ts";

export interface TableOptions {
  data: DataInput;
  otherData?: DataInputs;
  voxelwise?: DataInputs;
  covariates?: TableInput;
  columns?: string | string[];
  levels?: string | string[];
  transpose?: boolean;
  id?: string;
  /** The columns of a table of `data` are points on a curve. */
  areCurves?: boolean;
  /** Cuts the tables down before they are joined. */
  restrict?(frames: (Frame | undefined)[]): (Frame | undefined)[];
}

export type Labels = Column | Matrix | undefined;

export const textsOf = (given: string | string[] | undefined): string[] | undefined =>
  given === undefined ? undefined : [given].flat();

export async function openTables(options: TableOptions, inputs: Inputs) {
  async function each(option: string, given: unknown): Promise<(Frame | undefined)[]> {
    const frames: (Frame | undefined)[] = [];
    for (const input of given === undefined ? [] : Array.isArray(given) ? given : [given]) {
      const read = await openIfTable(option, input, inputs);
      const frame = read && options.transpose ? transposed(read) : read;
      frames.push(frame && options.areCurves ? withGridHeader(frame, (own) => inputs.warn(own)) : frame);
    }
    return frames;
  }
  const given =
    options.covariates === undefined ? undefined : await openTable("covariates", options.covariates, inputs);
  const read = [...(await each("data", [options.data])), ...(await each("otherData", options.otherData))];
  const [covariates, ...frames] = options.restrict?.([given, ...read]) ?? [given, ...read];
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

export async function labelsOf(
  option: string,
  input: LabelsInput | undefined,
  subjects: Subjects,
  inputs: Inputs,
): Promise<Labels> {
  if (input === undefined) return undefined;
  if (typeof input === "string" && subjects.has(input)) return subjects.column(input);
  return openLabels(option, input, inputs).catch((error) => {
    const isName = typeof input === "string" && !/[./\\]/.test(input) && error?.code === "FILE_NOT_FOUND";
    if (isName) return subjects.column(input);
    throw error;
  });
}

export function inLevels(
  { name, source, cells }: Column,
  options: Pick<TableOptions, "levels">,
): (row: number) => boolean {
  const all = levelsOf(cells);
  const wanted = (textsOf(options.levels) ?? []).map((level) => {
    const found = levelNamed(all, level);
    if (found !== undefined) return found;
    throw fileError(source, `"${name}" has no level "${level}". Its levels are ${listed(all)}.`, "INVALID_OPTION");
  });
  return (row) => wanted.includes(String(cells[row]));
}

/** The rows that are wanted and have all that the model needs. */
export function keptRows(
  base: Frame,
  used: Labels[],
  isWanted: (row: number) => boolean,
  hasData: (row: number) => boolean,
  warn: (warning: Warning) => void,
  { lack = "have no data", unwanted = "`levels`" } = {},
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
    wanted.length < base.rows && `${base.rows - wanted.length} are not in ${unwanted}`,
    dropped.length > 0 &&
      `${dropped.length} lack a value of ${[...new Set(gaps.map(({ name }) => name))].join(" or ")} (${listed(dropped.map(base.place))})`,
    empty.length > 0 && `${empty.length} ${lack} (${listed(empty.map(base.place))})`,
  ].filter(Boolean);
  const account = `of the ${base.rows} rows, ${causes.join(" and ")}`;
  if (kept.length < 2 && causes.length > 0)
    throw fileError(base.source, `too few subjects are left: ${account}.`, "INVALID_DATA");
  if (causes.length > 0)
    warn({ code: "ROWS_DROPPED", message: `${base.source}: ${account}. The other ${kept.length} were analysed.` });
  return kept;
}

/** The analysed rows of what has one for each row of the table. Labels become numbers. */
export function selectedRows(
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
