/** From the options of `streamingGlm` to the sums and the design that the engine takes. */
import { layoutOf } from "../../data/layout.ts";
import type { Table } from "../../data/table.ts";
import { VoxstatError } from "../../errors.ts";
import type { PermutationGlmOptions, StreamingGlmOptions, StreamingGlmResult } from "../../generated/types.ts";
import { readOneMap } from "../../io/dataset/map-files.ts";
import { fitSurfaces, readSurfaces } from "../../io/dataset/meshes.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { DesignPreview, Loaded } from "../../runtime/analysis.ts";
import { type ModelOptions, OpenModel } from "../../runtime/model.ts";
import { preview as previewOfGlm } from "../permutation/glm-preview.ts";
import { sideBySide } from "../study/variables.ts";
import { basisOf } from "./basis.ts";
import { assertSameMask, type Batch, GATHERER, openBatch } from "./batch.ts";
import { designOf, settingsOf } from "./design.ts";
import { type Gathered, openState, type Sums, stateOf } from "./state.ts";

type Options = StreamingGlmOptions;

export const preview = async (options: Options, inputs: Inputs): Promise<DesignPreview | undefined> =>
  options.extend ? undefined : previewOfGlm(options as PermutationGlmOptions, inputs);

function checkInputs(options: Options): void {
  if (options.data !== undefined) return;
  if (options.extend === undefined)
    throw new VoxstatError("INVALID_OPTION", "Give `data`, or an earlier result as `extend`.");
  const stray = (["subjectMasks", "covariates", "design"] as const).find((name) => options[name] !== undefined);
  if (stray)
    throw new VoxstatError("INVALID_OPTION", `\`${stray}\` is for the subjects of \`data\`, which is not given.`);
}

function variablesTable(result: StreamingGlmResult, names: string[]): Table | undefined {
  const { mask, count, mean, sd, cohensD, df } = result;
  const tables = result.contrasts.map(({ name, tail, numeratorDf, ...maps }) => {
    const { columns, rows } = sideBySide(names, mask, { count, mean, sd, cohensD, df, ...maps });
    return { columns: ["contrast", ...columns], rows: rows.map((row) => ({ contrast: name, ...row })) };
  });
  if (tables.length === 0) return undefined;
  const [{ columns }] = tables;
  const blank = Object.fromEntries(columns.map((name) => [name, null]));
  return { kind: "table", columns, rows: tables.flatMap(({ rows }) => rows.map((row) => ({ ...blank, ...row }))) };
}

async function sumsOf(batch: Batch, saved: Sums | undefined, fit: object, run: ModelOptions): Promise<Sums> {
  const model = new OpenModel(GATHERER, { locations: batch.search.positions.length, sums: saved, fit }, run);
  try {
    await model.open(false, run.signal);
    await model.feed(batch.pieces());
    return await model.ask<Sums>({ subjects: batch.roster.subjects, action: "export" }, false);
  } finally {
    await model.dispose();
  }
}

export async function load(options: Options, inputs: Inputs): Promise<Loaded<StreamingGlmResult>> {
  checkInputs(options);
  const { data, extend, sumsOnly } = options;
  const before = extend === undefined ? undefined : await openState(extend, inputs);
  const settings = await settingsOf(options, before?.roster.settings, inputs);
  const mask = options.mask === undefined ? undefined : await readOneMap("mask", options.mask, inputs);
  if (before) assertSameMask(mask, before.search);
  const context = { settings, before, mask, isWhole: !before && !sumsOnly };
  const batch = data === undefined ? undefined : await openBatch(options, context, inputs);
  const { search, roster: earlier } = batch ?? (before as Gathered);
  const [roster, { space, positions }] = [{ ...earlier, settings }, search];
  const meshes = fitSurfaces(await readSurfaces("mesh", options.mesh, inputs), search).flatMap(
    (own) => own?.mesh ?? [],
  );
  const design = sumsOnly ? undefined : designOf(roster, (warning) => inputs.warn(warning));
  const fit = { ...design?.values, sumsOnly, basis: basisOf(roster).rows };
  let sums = before?.sums as Sums;
  let layout: ReturnType<typeof layoutOf>;
  return {
    values: fit,
    async gather(run) {
      if (batch) sums = await sumsOf(batch, before?.sums, fit, run);
      layout = layoutOf(
        space,
        sums.locations.map((location) => positions[location]),
      );
      return { sums };
    },
    expand: (map) => layout.expand(map),
    complete(result) {
      const variables = space.kind === "columns" && space.names && variablesTable(result, space.names);
      return {
        ...result,
        ...(design?.table && { design: design.table }),
        ...(variables && { variables }),
        ...(meshes.length > 0 && { meshes }),
        state: stateOf({ roster, search, sums }),
      };
    },
  };
}
