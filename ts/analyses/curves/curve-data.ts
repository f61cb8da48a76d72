/** The one reader of curves with their covariates. */
import { type Column, type Frame, indices, listed, matcherOf } from "../../data/frame.ts";
import { idColumns } from "../../design/join.ts";
import { Subjects } from "../../design/subjects.ts";
import { fileError, VoxstatError, type Warning } from "../../errors.ts";
import type { Inputs } from "../../io/inputs.ts";
import { openTable, type TableInput } from "../../io/table/inputs.ts";
import { warnOfTwins } from "../study/dependence.ts";
import { subsetOf } from "../study/subset.ts";
import { textsOf } from "../study/tables.ts";
import { type CurveSet, setsOf } from "./curve-sets.ts";
import { analysedRows } from "./curve-subjects.ts";
import { type CurvesInput, openCurveTables } from "./curve-tables.ts";

export type { CurveSet };

/** The options that `curves::CurveOptions` declares. */
export interface CurveOptions {
  data: CurvesInput;
  columns?: string | string[];
  tracts?: string | string[];
  transpose?: boolean;
  grid?: number | number[];
  covariates?: TableInput;
  id?: string;
  subset?: string | string[];
  dropIncomplete?: boolean;
}

/** What an analysis asks of its data. */
export interface CurveNeeds {
  /** The columns that its model uses. They are not curves, and a subject who lacks one is dropped and counted. */
  columns?: string[];
  /** Further columns that are not curves, which a subject may lack. */
  otherColumns?: string[];
  /** Cuts the tables down before they are joined. */
  restrict?(frames: (Frame | undefined)[]): (Frame | undefined)[];
  /** A formula's left-hand side: the only set, or measure, to keep. */
  response?: string;
  /** Refuse sets whose grids differ. */
  oneGrid?: boolean;
  /** Keep a subject who lacks a whole set, as a row of NaN. Otherwise that subject is dropped and counted. */
  keepsAbsent?: boolean;
  /** An ID that comes twice gets a warning, unless it is to be refused or allowed. */
  repeats?: "refuse" | "allow";
  /** The method allows for relatives, so twins get no warning. */
  knowsFamilies?: boolean;
}

export interface CurveData {
  /** At least one. They are the engine's `data`. */
  sets: CurveSet[];
  /** Of each analysed subject: its ID, or else its row, counted from 1. */
  ids: string[];
  /** Their rows in the first table. */
  kept: number[];
  /** With the analysed subjects only. */
  column(name: string): Column;
  warn(warning: Warning): void;
}

export async function readCurves(options: CurveOptions, inputs: Inputs, needs: CurveNeeds = {}): Promise<CurveData> {
  const warn = (warning: Warning): void => inputs.warn(warning);
  const subset = subsetOf(textsOf(options.subset) ?? []);
  const given =
    options.covariates === undefined ? undefined : await openTable("covariates", options.covariates, inputs);
  const opened = await openCurveTables(
    options,
    subset,
    [...(needs.columns ?? []), ...(needs.otherColumns ?? [])],
    inputs,
  );
  const whole = [given, ...opened.map(({ frame }) => frame)];
  const [covariates, ...frames] = needs.restrict?.(whole) ?? whole;
  const tables = opened.map((table, k) => ({ ...table, frame: frames[k] ?? table.frame }));
  const [base, ...others] = tables.map(({ frame }) => frame);
  const subjects = new Subjects({ data: base, covariates, others }, options.id, warn);
  const used = (needs.columns ?? []).map((name) => subjects.column(name));
  for (const name of needs.otherColumns ?? []) subjects.column(name);
  const wanted = subset.rowsOf(base.rows, (name) => subjects.column(name));
  const found = tables.flatMap((table) => setsOf(table, subjects, options, warn));
  const all = withDistinctNames(chosen(found, textsOf(options.tracts), needs.response));
  const kept = analysedRows(base, wanted, used, all, { ...needs, dropIncomplete: options.dropIncomplete }, warn);
  const sets = withoutEmptyNodes(all, kept, Boolean(needs.oneGrid), warn);
  function column(name: string): Column {
    const own = subjects.column(name);
    return { ...own, cells: kept.map((row) => own.cells[row]), place: (row) => own.place(kept[row]) };
  }
  const ids = idsOf([base, covariates], options.id, column, needs, warn) ?? kept.map((row) => String(row + 1));
  if (needs.repeats !== "allow" && !needs.knowsFamilies)
    warnOfTwins(subjects, kept, "Keep one twin of each pair, or use twinMarm.", warn);
  return { sets, ids, kept, column, warn };
}

function chosen(sets: CurveSet[], tracts: string[] | undefined, response: string | undefined): CurveSet[] {
  function matching(among: CurveSet[], option: string, pattern: string, part: "tract" | "measure"): CurveSet[] {
    const matcher = matcherOf(pattern);
    const own = among.filter((set) => matcher.test(set[part] ?? set.name) || matcher.test(set.name));
    if (own.length > 0) return own;
    const names = listed([...new Set(among.map((set) => set[part] ?? set.name))], 30);
    throw new VoxstatError("INVALID_OPTION", `\`${option}\` names "${pattern}", but the curves are ${names}.`);
  }
  const picked = tracts?.flatMap((pattern) => matching(sets, "tracts", pattern, "tract"));
  const left = picked ? sets.filter((set) => picked.includes(set)) : sets;
  return response === undefined ? left : matching(left, "formula", response, "measure");
}

/** Files may hold sets of the same name. */
function withDistinctNames(sets: CurveSet[]): CurveSet[] {
  const repeats = (all: CurveSet[], { name }: CurveSet): boolean => all.filter((own) => own.name === name).length > 1;
  const byFile = sets.map((set) =>
    repeats(sets, set) && set.name !== set.file ? { ...set, name: `${set.file} ${set.name}` } : set,
  );
  return byFile.map((set, i) => (repeats(byFile, set) ? { ...set, name: `${set.name} ${i + 1}` } : set));
}

/** The kept subjects' values, at the nodes that any of them has. Sets on one grid lose the same nodes. */
function withoutEmptyNodes(sets: CurveSet[], kept: number[], oneGrid: boolean, warn: CurveData["warn"]): CurveSet[] {
  const [first] = sets;
  const span = first.grid[first.grid.length - 1] - first.grid[0];
  const isAlike = ({ grid }: CurveSet): boolean =>
    grid.length === first.grid.length && grid.every((at, m) => Math.abs(at - first.grid[m]) <= 1e-6 * span);
  const odd = oneGrid && sets.find((set) => !isAlike(set));
  if (odd) {
    const grids = [first, odd].map(
      ({ name, grid }) => `"${name}" has ${grid.length} from ${grid[0]} to ${grid.at(-1)}`,
    );
    const advice = "Pick the curves with `columns` or `tracts`.";
    throw new VoxstatError("SIZE_MISMATCH", `The curves must share their nodes: ${grids.join(", and ")}. ${advice}`);
  }
  const isSeen = ({ grid, values }: CurveSet, m: number): boolean =>
    kept.some((row) => !Number.isNaN(values[row * grid.length + m]));
  return sets.map((set) => {
    const { name, source, grid } = set;
    const nodes = indices(grid.length).filter((m) => (oneGrid ? sets : [set]).every((own) => isSeen(own, m)));
    if (nodes.length === 0) throw fileError(source, `no analysed subject has a value of "${name}".`, "INVALID_DATA");
    if (nodes.length < grid.length) {
      const lost = listed([...grid].filter((_, m) => !nodes.includes(m)));
      warn({ code: "NODES_DROPPED", message: `${source}: no subject has the nodes at ${lost} of "${name}".` });
    }
    const values = new Float64Array(kept.length * nodes.length);
    for (const [i, row] of kept.entries()) {
      for (let m = 0; m < nodes.length; m++) values[i * nodes.length + m] = set.values[row * grid.length + nodes[m]];
    }
    const labels = set.labels?.filter((_, m) => nodes.includes(m));
    return { ...set, labels, grid: Float64Array.from(nodes, (m) => (oneGrid ? first.grid : grid)[m]), values };
  });
}

function idsOf(
  frames: (Frame | undefined)[],
  id: string | undefined,
  column: CurveData["column"],
  { repeats }: CurveNeeds,
  warn: CurveData["warn"],
): string[] | undefined {
  const names = frames.flatMap((frame) => (frame ? idColumns(frame, id).map((i) => frame.names[i]) : []));
  const columns = names.map(column);
  const unique = columns.find(({ cells }) => new Set(cells).size === cells.length);
  if (unique || columns.length === 0) return unique?.cells.map(String);
  const [{ name, source, cells }] = columns;
  const cause = `${cells.length} rows have only ${new Set(cells).size} values of "${name}"`;
  const advice = "If they are visits, keep one with `subset`.";
  if (repeats === "refuse") throw fileError(source, `${cause}. ${advice}`, "INVALID_DATA");
  if (!repeats)
    warn({ code: "REPEATED_SUBJECTS", message: `${source}: ${cause}, but were taken as independent. ${advice}` });
  return cells.map(String);
}
