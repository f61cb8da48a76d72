/** The tables of a study, joined so that each has a row per subject. */
import {
  type Column,
  cellAt,
  columnOf,
  type Frame,
  findColumn,
  hasUnit,
  indices,
  isNumeric,
  listed,
  matcherOf,
  unknownColumn,
} from "../data/frame.ts";
import type { Matrix } from "../data/table.ts";
import { fileError, type Warning } from "../errors.ts";
import { idColumns, matchRows } from "./join.ts";
import { levelsOf, warnOfLevels } from "./regressors.ts";

/** The responses in a table, with a row per analysed subject. */
export interface Variables {
  /** The file's name, for messages. */
  source: string;
  names: string[];
  values: Matrix;
  /** For each column of words, the levels that its numbers stand for. */
  categories?: (string[] | undefined)[];
}

/** Which columns of words count as data beside those that are named in full: none, yes and no, or all that repeat. */
export type Words = "picked" | "binary" | "all";

const [NO, YES] = [/^(no?|false|nein|non|absent|neg(ative)?)$/i, /^(y(es)?|true|ja|oui|s[ií]|present|pos(itive)?)$/i];
export const isYes = (word: string): boolean => YES.test(word);
export const isYesOrNo = (levels: string[]): boolean => levels.every((level) => YES.test(level) || NO.test(level));

/** A spreadsheet's last row may sum up the others. */
function refuseSummary(frame: Frame): void {
  const { cells, source, place } = columnOf(frame, 0);
  const at = cells.findIndex((cell) => /^((grand )?totals?|sum|mean|average):?$/i.test(String(cell)));
  if (at === cells.length - 1)
    throw fileError(source, `${place(at)} is a summary ("${cells[at]}"), not a subject. Remove it.`, "INVALID_DATA");
}

export class Subjects {
  /** The table whose rows are the subjects, in their order. */
  readonly base: Frame | undefined;
  private readonly rowsIn = new Map<Frame, number[]>();
  private readonly ids: Map<Frame, number[]>;
  private readonly searched: Frame[];
  /** The names of the columns that the model uses. */
  private readonly used = new Set<string>();

  /** Columns are looked up in `covariates`, then in `data`. `others` are further tables of responses. */
  constructor(
    { data, covariates, others }: { data?: Frame; covariates?: Frame; others: Frame[] },
    id: string | undefined,
    private readonly warn: (warning: Warning) => void,
  ) {
    const all = [data, covariates, ...others].filter((frame) => frame !== undefined);
    const [base] = all;
    for (const frame of all) refuseSummary(frame);
    for (const frame of all)
      this.rowsIn.set(frame, frame === base ? indices(base.rows) : matchRows(base, frame, id, warn));
    this.base = base;
    this.ids = new Map(all.map((frame) => [frame, idColumns(frame, id)]));
    this.searched = [covariates, data].filter((frame) => frame !== undefined);
    if (id !== undefined && !all.some((frame) => findColumn(frame, id) >= 0)) throw unknownColumn(id, all);
  }

  /** Each row's ID, if the base has a column of IDs that are words. */
  labels(): string[] | undefined {
    const { base } = this;
    const columns = base && this.ids.get(base)?.map((i) => columnOf(base, i).cells);
    return columns?.find((cells): cells is string[] => cells.every((cell) => typeof cell === "string"));
  }

  has(name: string): boolean {
    return this.searched.some((frame) => findColumn(frame, name) >= 0);
  }

  /** From now on the column is not a response. */
  column(name: string): Column {
    const frame = this.searched.find((own) => findColumn(own, name) >= 0);
    if (!frame) throw unknownColumn(name, this.searched);
    const column = columnOf(frame, findColumn(frame, name), this.rowsIn.get(frame));
    this.used.add(column.name.toLowerCase());
    return column;
  }

  /** Whether a subject has a number in any column of `frame` that the model does not use. */
  hasData(frame: Frame, subject: number): boolean {
    const { names, values } = frame;
    const start = (this.rowsIn.get(frame)?.[subject] ?? subject) * names.length;
    return names.some((_, i) => !Number.isNaN(values[start + i]) && this.isFree(frame, i));
  }

  /** For each subject, whether it has a number in every column, or in some, that `variables` would give. */
  have(which: "every" | "some", frame: Frame, patterns?: string[]): boolean[] {
    const all = indices(this.base?.rows ?? frame.rows);
    const { columns, values } = this.variables(frame, all, patterns).values;
    return all.map((row) => indices(columns)[which]((column) => !Number.isNaN(values[row * columns + column])));
  }

  private isFree(frame: Frame, column: number): boolean {
    const name = frame.names[column];
    const isId = name === "" || this.ids.get(frame)?.includes(column);
    return !isId && !this.used.has(name.toLowerCase());
  }

  /** The columns that `patterns` pick or, with none, the numeric ones that are not IDs or part of the model. */
  variables(frame: Frame, kept: number[], patterns?: string[], words?: Words): Variables {
    const rows = kept.map((row) => this.rowsIn.get(frame)?.[row] ?? row);
    const { names, source } = frame;
    const withWords = new Set([...frame.words.keys()].map((at) => at % names.length));
    const holdsNumbers = (column: number): boolean =>
      !withWords.has(column) || isNumeric(columnOf(frame, column, rows));
    const levels = (column: number): string[] => levelsOf(columnOf(frame, column, rows).cells);
    const isData = (column: number): boolean =>
      holdsNumbers(column) ||
      (words === "all" && 2 * levels(column).length <= rows.length) ||
      (words === "binary" && isYesOrNo(levels(column)));
    const isFree = (column: number): boolean => this.isFree(frame, column);

    const picked = (pattern: string): number[] => {
      const exact = findColumn(frame, pattern);
      if (exact >= 0 && !words && !holdsNumbers(exact))
        throw fileError(source, `the column "${pattern}" holds words, not data.`, "INVALID_DATA");
      const matcher = matcherOf(pattern);
      const found =
        exact >= 0 ? [exact] : indices(names.length).filter((i) => matcher.test(names[i]) && isFree(i) && isData(i));
      if (found.length === 0) throw unknownColumn(pattern, [frame]);
      return found;
    };
    const columns = patterns
      ? [...new Set(patterns.flatMap(picked))].sort((a, b) => a - b)
      : indices(names.length).filter((i) => isFree(i) && isData(i));
    const withUnits = [...withWords].filter((i) => !patterns && isFree(i) && hasUnit(cellAt(frame, rows[0], i)));
    if (withUnits.length > 0) {
      const message = `${source}: ${listed(withUnits.map((i) => names[i]))} hold numbers with units, and were not tested. Write them without.`;
      this.warn({ code: "COLUMNS_DROPPED", message });
    }
    const values = new Float64Array(rows.length * columns.length);
    for (const [i, row] of rows.entries()) {
      for (let j = 0; j < columns.length; j++)
        values[i * columns.length + j] = frame.values[row * names.length + columns[j]];
    }
    const categories = columns.map((column) => (words && !holdsNumbers(column) ? levels(column) : undefined));
    for (const [j, own] of categories.entries()) {
      if (!own) continue;
      const [column, isBinary] = [columnOf(frame, columns[j], rows), isYesOrNo(own)];
      if (!isBinary) warnOfLevels(column, own, this.warn);
      const code = (cell: string): number => (isBinary ? Number(YES.test(cell)) : own.indexOf(cell));
      for (const [i, cell] of column.cells.entries())
        values[i * columns.length + j] = cell === null ? Number.NaN : code(String(cell));
    }
    const skipped = [...withWords].filter(
      (i) => words === "binary" && !patterns && isFree(i) && !isData(i) && levels(i).length === 2,
    );
    if (skipped.length > 0) {
      const message = `${source}: ${listed(skipped.map((i) => names[i]))} hold words other than yes and no, and were not tested. Name any outcomes among them in \`columns\`.`;
      this.warn({ code: "COLUMNS_DROPPED", message });
    }
    const matrix: Matrix = { kind: "matrix", columns: columns.length, values };
    return { source, names: columns.map((i) => names[i]), values: matrix, categories };
  }
}
