/** Tables with a row per focus, and tables with a row per experiment. */
import type { Point } from "../../data/affine.ts";
import { type Experiment, newExperiment, spaceNamed } from "../../data/foci.ts";
import { cellAt, type Frame, findColumn, indices, listed, unknownColumn, type Value } from "../../data/frame.ts";
import { fileError, type Warning } from "../../errors.ts";

const IDS = ["study", "experiment", "contrast", "id"];
const OTHER_IDS = ["study_id", "experiment_id", "contrast_id", "name", "publication"];
const PAPERS = ["publication", "paper", "author", "authors", "first_author", "citation"];
const SPACES = ["coordinate_space", "coord_space", "stereotactic_space", "coordinate_system", "reference", "template"];
const SIZES = ["subjects", "n", "sample_size", "sample_sizes", "n_subjects"];
const AFFIX = String.raw`(?:[\W_]*(?:mni|tal[a-z]*|peak|coord[a-z]*|mm)[\W_]*)*`;

type Warn = (warning: Warning) => void;

const present = (frame: Frame, names: string[]): number[] =>
  names.map((name) => findColumn(frame, name)).filter((column) => column >= 0);

/** `x`, or such as `MNI_x` and `x (mm)`. Undefined if the table has no coordinates. */
export function axesOf(frame: Frame): number[] | undefined {
  const axes = [..."xyz"].map((axis) => {
    const like = indices(frame.names.length).filter((i) =>
      new RegExp(`^${AFFIX}${axis}${AFFIX}$`, "i").test(frame.names[i]),
    );
    const own = like.length > 1 ? findColumn(frame, axis) : (like[0] ?? -1);
    if (like.length > 1 && own < 0)
      throw fileError(
        frame.source,
        `${listed(like.map((i) => frame.names[i]))} could all be ${axis}. Name one of them ${axis}.`,
      );
    return own;
  });
  return axes.includes(-1) ? undefined : axes;
}

const paperOf = (frame: Frame): number => present(frame, PAPERS)[0] ?? -1;

/** Not `reported_space`, which says what the coordinates were converted from. */
function spaceOf(frame: Frame): number {
  const holdsSpaces = (column: number): boolean => spaceNamed(String(cellAt(frame, 0, column))) !== undefined;
  return present(frame, ["space"])[0] ?? present(frame, SPACES).find(holdsSpaces) ?? -1;
}

/** Each column's name as a fact. */
function factNames(frame: Frame): string[] {
  const roles = new Map([
    [present(frame, SIZES)[0], "subjects"],
    [spaceOf(frame), "space"],
    [findColumn(frame, "publication"), "publication"],
  ]);
  return frame.names.map((name, i) => roles.get(i) ?? name);
}

/** Whether names start afresh in each publication. A rare number under two is a slip in a publication's name. */
function areReused(frame: Frame, id: number, paper: number): boolean {
  const [papers, reused] = [new Map<Value, Value>(), new Set<Value>()];
  for (let row = 0; row < frame.rows; row++) {
    const [name, publication] = [cellAt(frame, row, id), cellAt(frame, row, paper)];
    if (name === null || publication === null) continue;
    if ((papers.get(name) ?? publication) !== publication) reused.add(name);
    papers.set(name, publication);
  }
  return 20 * reused.size > papers.size || [...reused].some((name) => typeof name === "string");
}

export function readFociTable(frame: Frame, axes: number[], study: string | undefined, warn: Warn): Experiment[] {
  const { source, place } = frame;
  const [id, ...rivals] = present(frame, study === undefined ? [...IDS, ...OTHER_IDS] : [study]);
  if (id === undefined && study !== undefined) throw unknownColumn(study, [frame]);
  if (id === undefined)
    throw fileError(
      source,
      `no column says which experiment a focus is from. Add one, or name it as \`study\`.`,
      "INVALID_DATA",
    );
  const [names, paper, space] = [factNames(frame), paperOf(frame), spaceOf(frame)];
  const others = indices(names.length).filter((i) => !axes.includes(i) && i !== space);
  const ofHeading = /mni|tal/i.exec(frame.names[axes[0]])?.[0];
  const [all, isByPaper] = [new Map<string, Experiment>(), paper >= 0 && areReused(frame, id, paper)];
  let [name, publication, own]: [Value, Value, Experiment | undefined] = [null, null, undefined];

  for (let row = 0; row < frame.rows; row++) {
    const cell = (column: number): Value => (column < 0 ? null : cellAt(frame, row, column));
    // Spreadsheets often name an experiment only in its first row.
    [name, publication] = [
      cell(id) ?? name,
      cell(paper) ?? (cell(id) === null || cell(id) === name ? publication : null),
    ];
    if (name === null) throw fileError(source, `${place(row)} has no "${frame.names[id]}".`, "INVALID_DATA");
    const key = isByPaper ? `${publication}\n${name}` : String(name);
    own = all.get(key) ?? { ...newExperiment(String(name), source, place(row)), varying: new Map() };
    all.set(key, own);
    for (const column of others) {
      const [known, value] = [own.facts.get(names[column]) ?? null, cell(column)];
      if (known === null) own.facts.set(names[column], value);
      else if (value !== null && value !== known && column !== paper && !own.varying?.has(names[column]))
        own.varying?.set(names[column], place(row));
    }
    const point = axes.map(cell);
    if (point.every((value) => value === null)) continue;
    const odd = point.findIndex((value) => !Number.isFinite(value));
    if (odd >= 0)
      throw fileError(
        source,
        `${place(row)} holds ${point[odd] === null ? "no number" : `"${point[odd]}"`} in "${frame.names[axes[odd]]}", where a coordinate must be.`,
        "INVALID_DATA",
      );
    own.points.push(point as Point);
    own.spaces.push(space < 0 ? (ofHeading ?? UNSTATED) : (cell(space)?.toString() ?? own.spaces.at(-1)));
  }
  const experiments = [...all.values()];
  const last = experiments[experiments.length - 1];
  if (/^((grand )?totals?|sum|mean|average):?$/i.test(last.name))
    throw fileError(
      source,
      `${last.place} is a summary ("${last.name}"), not an experiment. Remove it.`,
      "INVALID_DATA",
    );
  if (experiments.some((one) => /^\d+\.\d+$/.test(one.name))) {
    const message = `${source}: "${names[id]}" holds decimals, so 1.1 and 1.10 are one experiment. To keep those apart, write 1_10.`;
    warn({ code: "EXPERIMENTS_POOLED", message });
  }
  const finer = rivals.find(
    (column) =>
      /contrast|experiment/i.test(names[column]) && experiments.some(({ varying }) => varying?.has(names[column])),
  );
  if (finer !== undefined) {
    const message = `${source}: the foci of one "${names[id]}" were pooled over its "${names[finer]}". To keep those apart, give each a name of its own, and that column as \`study\`.`;
    warn({ code: "EXPERIMENTS_POOLED", message });
  }
  return experiments;
}

/** The space of a table that has no word on it. */
export const UNSTATED = "";

/** Adds a table's columns to the experiments' facts. Gives each row's experiments. */
export function joinFacts(
  experiments: Experiment[],
  frame: Frame,
  study: string | undefined,
  warn: Warn,
): Experiment[][] {
  const known = new Set<Value | undefined>(experiments.flatMap(({ name, facts }) => [name, facts.get("publication")]));
  const holdsNames = (column: number): boolean =>
    typeof cellAt(frame, 0, column) === "string" && known.has(cellAt(frame, 0, column));
  const id =
    present(frame, [...(study === undefined ? [] : [study]), ...IDS, ...OTHER_IDS]).at(0) ??
    indices(frame.names.length).find(holdsNames);
  if (id === undefined && frame.rows === experiments.length)
    warn({
      code: "JOINED_BY_ORDER",
      message: `${frame.source}: no column names the experiments, so its rows were taken in their order.`,
    });
  const [rows, names] = [indices(frame.rows), factNames(frame)];
  if (id === undefined && frame.rows !== experiments.length)
    throw fileError(
      frame.source,
      `it has ${frame.rows} rows for ${experiments.length} experiments, and no column \`study\` with their names.`,
      "SIZE_MISMATCH",
    );
  const owners = id === undefined ? experiments.map((own) => [own]) : ownersOf(experiments, frame, id);
  for (const row of rows)
    for (const own of owners[row]) {
      for (const [column, name] of names.entries()) {
        const value = cellAt(frame, row, column);
        if (value === null && own.facts.has(name)) continue;
        own.facts.set(name, value);
        own.varying?.delete(name);
      }
      const space = own.facts.get("space")?.toString();
      if (names.includes("space")) own.spaces = own.spaces.map((stated) => (spaceNamed(stated) ? stated : space));
    }
  if (id === undefined) return owners;
  const unused = rows.filter((row) => owners[row].length === 0).map((row) => cellAt(frame, row, id));
  if (unused.length === frame.rows)
    throw fileError(
      frame.source,
      `none of its "${frame.names[id]}" (${listed(unused, 3)}) names an experiment of \`foci\`, such as "${experiments[0].name}".`,
      "INVALID_DATA",
    );
  if (unused.length > 0)
    warn({
      code: "ROWS_DROPPED",
      message: `${frame.source}: there are no foci for ${listed(unused)}, so those rows were left out.`,
    });
  return owners;
}

/** Experiments of one name share its row, or take its rows in order. */
function ownersOf(experiments: Experiment[], frame: Frame, id: number): Experiment[][] {
  const plain = (name: Value | undefined): string =>
    String(name)
      .toLowerCase()
      .replace(/\s+/g, " ")
      .replace(/^0+(?=\d+$)/, "");
  const [rowsNamed, owners] = [new Map<string, number[]>(), indices(frame.rows).map((): Experiment[] => [])];
  for (const row of indices(frame.rows))
    rowsNamed.set(plain(cellAt(frame, row, id)), [...(rowsNamed.get(plain(cellAt(frame, row, id))) ?? []), row]);
  const named = new Map<number[], Experiment[]>();
  for (const own of experiments) {
    const keys = /^publication$/i.test(frame.names[id])
      ? [own.facts.get("publication")]
      : [own.name, ...own.aliases, own.facts.get("publication")];
    const rows = keys.map((key) => (key == null ? undefined : rowsNamed.get(plain(key)))).find(Boolean);
    if (rows) named.set(rows, [...(named.get(rows) ?? []), own]);
  }
  for (const [rows, all] of named) {
    if (rows.length > 1 && rows.length !== all.length)
      throw fileError(
        frame.source,
        `${frame.place(rows[1])} repeats "${cellAt(frame, rows[0], id)}". Give one row for it, or one for each of its ${all.length} experiments.`,
        "INVALID_DATA",
      );
    for (const [i, own] of all.entries()) owners[rows[i] ?? rows[0]].push(own);
  }
  return owners;
}
