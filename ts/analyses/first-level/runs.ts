/** From the files of a subject's runs to the engine's `Runs`. */
import type { Layout } from "../../data/layout.ts";
import type { Mesh } from "../../data/mesh.ts";
import type { Space } from "../../data/space.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import { loadTogether } from "../../io/dataset/load.ts";
import { readOneMap } from "../../io/dataset/map-files.ts";
import { fitSurfaces, readSurfaces } from "../../io/dataset/meshes.ts";
import type { Part } from "../../io/dataset/parts.ts";
import type { DataInput, Inputs, MaskInput, MeshInput } from "../../io/inputs.ts";
import { type Condition, readEvents } from "../../io/runs/events.ts";
import { openSeries, type Timing, timingOf } from "../../io/runs/series.ts";
import {
  confoundsOf,
  movedFrames,
  openFrameTables,
  type RunTablesInput,
  regressorsOf,
  type Scan,
} from "../../io/runs/tables.ts";

export interface RunsOptions {
  data: DataInput;
  mask?: MaskInput;
  mesh?: MeshInput;
  columns?: string | string[];
  tr?: number;
  sliceTime?: number;
  events?: RunTablesInput;
  condition?: string;
  modulators?: string | string[];
  design?: RunTablesInput;
  confounds?: RunTablesInput;
  confoundColumns?: string | string[];
  censor?: number | number[];
  maxDisplacement?: number;
}

export interface LoadedRuns {
  /** For the engine's `RunsOptions`. */
  values: Record<string, unknown>;
  layout: Layout;
  space: Space;
  parts: Part[];
  meshes: Mesh[];
  /** For tables and parcels: the regions' names. */
  names?: string[];
}

const listOf = (value: string | string[] | undefined): string[] | undefined =>
  value === undefined ? undefined : [value].flat();

function warnOfLateEvents(conditions: Condition[], { name, frames }: Scan, { tr }: Timing, inputs: Inputs): void {
  const late = conditions.flatMap(({ events }) => events.filter(([onset]) => onset >= frames * tr));
  if (late.length === 0) return;
  const message = `${name} ends at ${Number((frames * tr).toFixed(1))} s, before the onset of ${late.length} of its events. Check \`tr\`, and that onsets are in seconds.`;
  inputs.warn({ code: "EVENTS_AFTER_SCAN", message });
}

export async function loadRuns(options: RunsOptions, inputs: Inputs): Promise<LoadedRuns> {
  const { events, condition, maxDisplacement } = options;
  if (events === undefined && options.design === undefined)
    throw new VoxstatError("INVALID_OPTION", "Give the runs' `events`, or a `design` of your own.");
  const orphan = (["confoundColumns", "maxDisplacement"] as const).find((name) => options[name] !== undefined);
  if (orphan && options.confounds === undefined)
    throw new VoxstatError("INVALID_OPTION", `\`${orphan}\` needs \`confounds\`.`);

  // The small files first, so that a fault in one shows before the images are read.
  const series = await openSeries(options.data, listOf(options.columns), inputs);
  const scans = series.map(({ stack }) => ({ name: stack.name, frames: stack.subjects }));
  const conditions = await readEvents({ events, condition, modulators: listOf(options.modulators) }, scans, inputs);
  const designs = await openFrameTables("design", options.design, scans, inputs);
  const tables = await openFrameTables("confounds", options.confounds, scans, inputs);
  const models = [];
  for (const [i, scan] of scans.entries()) {
    const timing = await timingOf(series[i], options, inputs);
    warnOfLateEvents(conditions[i] ?? [], scan, timing, inputs);
    const censored = new Set(
      [options.censor ?? [], maxDisplacement === undefined ? [] : movedFrames(tables[i], maxDisplacement)].flat(),
    );
    const beyond = [...censored].find((frame) => frame >= scan.frames);
    if (beyond !== undefined)
      throw fileError(
        scan.name,
        `there is no frame ${beyond} to \`censor\`: they count from 0 to ${scan.frames - 1}.`,
        "INVALID_OPTION",
      );
    models.push({
      name: scan.name,
      ...timing,
      conditions: conditions[i] ?? [],
      regressors: designs[i] ? regressorsOf(designs[i]) : [],
      confounds: tables[i] ? confoundsOf(tables[i], listOf(options.confoundColumns), inputs) : [],
      censored: [...censored].sort((a, b) => a - b),
    });
  }
  const [{ stack: first }] = series;
  const surfaces = fitSurfaces(await readSurfaces("mesh", options.mesh, inputs), first);
  const mask = options.mask === undefined ? undefined : await readOneMap("mask", options.mask, inputs);
  const measures = series.map(({ stack }, i) => ({ stack, surfaces, mask: i === 0 ? mask : undefined }));
  const { loaded } = await loadTogether(measures, [], inputs);
  const [
    {
      dataset: { parts },
      layout,
    },
  ] = loaded;
  const runs = models.map((model, i) => ({ ...model, responses: loaded[i].dataset.responses }));
  return {
    values: {
      data: { runs, parts },
      mask: undefined,
      mesh: undefined,
      events: undefined,
      design: undefined,
      confounds: undefined,
    },
    layout,
    space: first.space,
    parts,
    meshes: surfaces.flatMap((surface) => surface?.mesh ?? []),
    names: first.names,
  };
}
