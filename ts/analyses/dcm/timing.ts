/** Finds each run's experimental inputs, as events or on a fine grid, and puts them in the models' order. */
import { findColumn, listed } from "../../data/frame.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import type { SimulateDcmOptions } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import { type Condition, readEvents } from "../../io/runs/events.ts";
import {
  eachTable,
  type NamedColumn,
  namedColumns,
  numbersIn,
  openRunTables,
  perRun,
  type Scan,
} from "../../io/runs/tables.ts";
import { openIfSpm, type SpmInputs } from "../../io/spm.ts";

export type TimingOptions = Pick<SimulateDcmOptions, "events" | "condition" | "inputs" | "tr" | "te" | "dt">;

/** What SPM's DCM file says of a run. */
export interface TimedRun extends Scan {
  inputs?: SpmInputs;
  te?: number;
}

export interface Design extends Partial<SpmInputs> {
  source: string;
  conditions?: Condition[];
}

const USUAL_TE = 0.04;

export const conditionsOf = ({ columns, conditions }: Design): string[] =>
  (columns ?? conditions ?? []).map(({ name }) => name);

/** One for each run. It has no conditions if nothing gives any. */
export async function readDesigns(options: TimingOptions, runs: TimedRun[], inputs: Inputs): Promise<Design[]> {
  if (options.events !== undefined && options.inputs !== undefined)
    throw new VoxstatError("INVALID_OPTION", "Give `events` or `inputs`, not both.");
  const option = options.inputs === undefined ? "events" : "inputs";
  if (options[option] === undefined) return runs.map(({ name, inputs: own }) => ({ source: name, ...own }));
  const sessions: Design[] = [];
  for (const item of eachTable(options[option])) {
    const spm = await openIfSpm(option, item, inputs);
    if (!spm && sessions.length === 0) break;
    if (!spm) throw new VoxstatError("INVALID_OPTION", `\`${option}\` must be all tables or all SPM.mat files.`);
    if (spm.sessions.length !== 1)
      throw fileError(
        spm.source,
        `this has ${spm.sessions.length} sessions. Give an SPM.mat of one, or SPM's DCM file as \`data\`.`,
        "INVALID_DATA",
      );
    sessions.push({ source: spm.source, ...spm.sessions[0] });
  }
  if (sessions.length > 0) return perRun(option, sessions, runs, true);
  if (option === "events")
    return (await readEvents(options, runs, inputs)).map((conditions, i) => ({ source: runs[i].name, conditions }));
  const tables = (await openRunTables(option, options.inputs, inputs)).map((table) => ({
    source: table.source,
    columns: namedColumns(table).map((at) => numbersIn(table, at)),
  }));
  return perRun(option, tables, runs, true);
}

/** The columns of those names. Columns with no names of their own are taken in order. */
export function picked(columns: NamedColumn[], wanted: string[], source: string, kind: string): Float64Array[] {
  const names = columns.map(({ name }) => name);
  const areNameless =
    names.length === wanted.length && names.every((name) => /^v\d+$/.test(name) && !wanted.includes(name));
  return wanted.map((name, i) => {
    const at = areNameless ? i : findColumn({ names, source }, name);
    if (at < 0)
      throw fileError(source, `the model's ${kind} "${name}" is not among ${listed(names)}.`, "SIZE_MISMATCH");
    const { values } = columns[at];
    const gap = values.findIndex((value) => !(Math.abs(value) < 1e100));
    if (gap >= 0) throw fileError(source, `"${name}" has no finite number in row ${gap + 1}.`, "INVALID_DATA");
    return values;
  });
}

function eventsOf(
  { source, conditions = [] }: Design,
  wanted: string[],
  seconds: number,
  inputs: Inputs,
): Condition["events"][] {
  const names = conditions.map(({ name }) => name);
  return wanted.map((name) => {
    const { events } = conditions[findColumn({ names, source }, name)] ?? {};
    if (!events)
      throw fileError(
        source,
        `the model's condition "${name}" is not among this run's events, which are ${listed(names)}.`,
        "SIZE_MISMATCH",
      );
    const late = events.filter(([onset]) => onset >= seconds).length;
    if (late > 0)
      inputs.warn({
        code: "EVENTS_DROPPED",
        message: `${source}: ${late} events of "${name}" begin after the last scan. Check \`tr\`, and that onsets are in seconds.`,
      });
    return events;
  });
}

/** A run as the engine takes it. */
export function timingOf(
  run: TimedRun,
  design: Design,
  conditions: string[],
  options: TimingOptions,
  inputs: Inputs,
): object {
  if (conditionsOf(design).length === 0)
    throw fileError(
      run.name,
      "a dynamic causal model needs the task's `events` or `inputs`. Resting-state data are not supported: the analysis connectivity takes those.",
      "INVALID_OPTION",
    );
  const tr = options.tr ?? design.tr ?? run.inputs?.tr;
  if (!(tr && tr > 0))
    throw fileError(run.name, "nothing gives the time between scans. Give `tr`, in seconds.", "INVALID_OPTION");
  return {
    name: run.name,
    scans: run.frames,
    tr,
    te: options.te ?? (run.te || USUAL_TE),
    dt: options.dt ?? design.dt,
    events: design.columns ? [] : eventsOf(design, conditions, tr * run.frames, inputs),
    inputs: design.columns ? picked(design.columns, conditions, design.source, "condition") : [],
  };
}
