/** Which of two samples each scan belongs to, from events, a boxcar or labels. */
import { indices, listed } from "../../data/frame.ts";
import { levelNamed, levelsOf } from "../../design/regressors.ts";
import { VoxstatError } from "../../errors.ts";
import type { KsTestOptions } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import { type Condition, readEvents } from "../../io/runs/events.ts";
import { openLabels } from "../../io/table/inputs.ts";
import { textsOf } from "../study/tables.ts";
import type { Run } from "./series.ts";

const LEFT_OUT = 2;
/** So that a scan at a block's very edge does not depend on rounding. */
const SLACK = 1e-6;

interface Labelled {
  names: string[];
  /** For each run, each scan's place in `names`, or `LEFT_OUT`. */
  runs: number[][];
}

function chosen(all: string[], levels: string[]): string[] {
  return levels.map((level) => {
    const found = levelNamed(all, level);
    if (found !== undefined) return found;
    throw new VoxstatError("INVALID_OPTION", `\`levels\` names "${level}", but there are only ${listed(all)}.`);
  });
}

async function moments(run: Run, delay = 0): Promise<number[]> {
  const { tr, start } = await run.timing();
  return indices(run.responses.subjects).map((scan) => start + scan * tr - delay + SLACK);
}

async function byEvents(options: KsTestOptions, runs: Run[], inputs: Inputs): Promise<Labelled> {
  const scans = runs.map(({ name, responses }) => ({ name, frames: responses.subjects }));
  const conditions = await readEvents(options, scans, inputs);
  const levels = chosen(levelsOf(conditions.flat().map(({ name }) => name)), textsOf(options.levels) ?? []);
  if (levels.length > 2) throw new VoxstatError("INVALID_OPTION", "`levels` takes one condition or two.");
  const names = levels.length === 2 ? levels : ["rest", levels[0] ?? "task"];
  function labelAt(moment: number, own: Condition[]): number {
    const present = own.filter(({ events }) =>
      events.some(([onset, duration]) => onset <= moment && moment < onset + duration),
    );
    if (levels.length === 0) return Number(present.length > 0);
    if (present.length === 0) return levels.length === 1 ? 0 : LEFT_OUT;
    const [first, second] = names.map((name) => present.some((condition) => condition.name === name));
    return first === second ? LEFT_OUT : Number(second);
  }
  const labelled: number[][] = [];
  for (const [i, run] of runs.entries())
    labelled.push((await moments(run, options.delay)).map((moment) => labelAt(moment, conditions[i])));
  return { names, runs: labelled };
}

async function byPeriod(period: number, delay: number | undefined, runs: Run[]): Promise<Labelled> {
  const labelled: number[][] = [];
  for (const run of runs)
    labelled.push((await moments(run, delay)).map((moment) => Number(moment % period >= period / 2)));
  return { names: ["rest", "task"], runs: labelled };
}

async function byGroup({ group = [], levels }: KsTestOptions, runs: Run[], inputs: Inputs): Promise<Labelled> {
  const column = await openLabels("group", group, inputs);
  if (!("cells" in column))
    throw new VoxstatError("INVALID_OPTION", "`group` must be one column, with a label per scan.");
  const scans = runs.reduce((sum, { responses }) => sum + responses.subjects, 0);
  if (column.cells.length !== scans)
    throw new VoxstatError(
      "SIZE_MISMATCH",
      `${column.source} has ${column.cells.length} labels, but there are ${scans} scans.`,
    );
  const names = levels ? chosen(levelsOf(column.cells), [levels].flat()) : levelsOf(column.cells);
  if (names.length !== 2)
    throw new VoxstatError(
      "INVALID_OPTION",
      `Two conditions are compared, not ${listed(names)}. Name them in \`levels\`.`,
    );
  const all = column.cells.map((cell) =>
    cell !== null && names.includes(String(cell)) ? names.indexOf(String(cell)) : LEFT_OUT,
  );
  return { names, runs: runs.map(({ responses }) => all.splice(0, responses.subjects)) };
}

export async function scanLabels(
  options: KsTestOptions,
  runs: Run[],
  inputs: Inputs,
): Promise<{ names: string[]; labels: Uint8Array }> {
  const { period, delay, dropScans = 0 } = options;
  const { names, runs: labelled } = await (period !== undefined
    ? byPeriod(period, delay, runs)
    : (options.events === undefined ? byGroup : byEvents)(options, runs, inputs));
  const settled = (own: number[]): number[] => {
    let start = 0;
    return own.map((label, scan) => {
      if (label !== own[scan - 1]) start = scan;
      return scan - start < dropScans ? LEFT_OUT : label;
    });
  };
  const labels = Uint8Array.from(labelled.flatMap(settled));
  const empty = names.find((_, k) => !labels.includes(k));
  if (empty === undefined) return { names, labels };
  throw new VoxstatError(
    "INVALID_DESIGN",
    `No scan is left in the condition "${empty}". Check \`tr\`, the durations and \`dropScans\`.`,
  );
}
