/** The means of each subject's map within the labels of an atlas. */

import { isCifti } from "../../data/cifti.ts";
import { columnOf, indices } from "../../data/frame.ts";
import { type EngineMap, layoutOf, type ResultMap, valuesOf } from "../../data/layout.ts";
import { assertSameSpace } from "../../data/space.ts";
import { isSurfaceData, type Label } from "../../data/surface.ts";
import { pause } from "../../data/turns.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import type { ParametricBootstrapOptions } from "../../generated/types.ts";
import { alphabeticalOrder, repeatedFiles } from "../../io/dataset/file-order.ts";
import { loadTogether } from "../../io/dataset/load.ts";
import { type OneMap, readOneMap } from "../../io/dataset/map-files.ts";
import { commonPositions, positionsInside } from "../../io/dataset/masks.ts";
import { readSurfaces } from "../../io/dataset/meshes.ts";
import { matrixStack, openStack, type Stack, selected } from "../../io/dataset/stack.ts";
import type { Inputs } from "../../io/inputs.ts";
import { isFileInput } from "../../io/source.ts";
import { readCifti, readSurfaceData } from "../../io/surface/read.ts";
import { openTable } from "../../io/table/inputs.ts";
import type { LoadedData } from "../permutation/glm-data.ts";
import type { LoadedModel } from "../permutation/glm-model.ts";

type Options = ParametricBootstrapOptions;

export interface Regions extends Omit<LoadedData, "voxelwise"> {
  names: string[];
  /** A value per region, as a map in the geometry of the data. */
  paint(map: ResultMap, intent: EngineMap["intent"]): ResultMap;
}

const MOST_REGIONS = 100_000;

export async function loadRegions(options: Options, model: LoadedModel, inputs: Inputs): Promise<Regions> {
  if (model.tables.inputs[0]) throw new VoxstatError("INVALID_OPTION", "`atlas` is for maps, and `data` is a table.");
  const all = await openStack("data", options.data, inputs);
  inputs.warn(...repeatedFiles("data", all.files));
  if (options.design || options.covariates) inputs.warn(...alphabeticalOrder("data", all.files));
  const stack = model.selection ? selected(all, model.selection) : all;
  const atlas = await readOneMap("atlas", options.atlas, inputs);
  if (atlas.space.kind !== "columns" || atlas.space.length !== stack.length)
    assertSameSpace(stack, atlas, "An atlas must have the data's locations.");
  const masks = options.mask === undefined ? [atlas] : [atlas, await readOneMap("mask", options.mask, inputs)];
  const positions = commonPositions(masks.map((mask) => positionsInside(mask, stack))) as Uint32Array;

  const labels = labelsAt(positions, atlas);
  const regionOf = new Map(labels.map((label, region) => [label, region]));
  const regions = positions.map((position) => regionOf.get(atlas.values[position]) ?? 0);
  const known = await namesOf(options, atlas, inputs);
  const names = labels.map((label) => known.get(label) ?? `region ${label}`);
  const values = await meansOf(stack, { positions, regions, count: labels.length }, inputs);
  const table = matrixStack(stack.name, { kind: "matrix", columns: labels.length, values }, names);
  const [{ dataset, layout }] = (await loadTogether([{ stack: table, surfaces: [] }], [], inputs)).loaded;

  const { expand } = layoutOf(stack.space, positions);
  return {
    names,
    datasets: [dataset],
    layouts: [layout],
    meshes: (await readSurfaces("mesh", options.mesh, inputs)).map(({ mesh }) => mesh),
    paint: (map, intent) =>
      expand({ values: Float64Array.from(regions, (region) => valuesOf(map)[region]), intent, df: [], input: 0 }),
  };
}

/** Ascending. */
function labelsAt(positions: Uint32Array, { name, values }: OneMap): number[] {
  const labels = [...new Set(Array.from(positions, (position) => values[position]))].sort((a, b) => a - b);
  const fraction = labels.find((label) => !Number.isInteger(label));
  if (fraction !== undefined) {
    const cause = `an atlas must hold whole numbers, not ${fraction}. Resample it by nearest neighbour.`;
    throw fileError(name, cause, "INVALID_DATA");
  }
  if (labels.length > MOST_REGIONS)
    throw fileError(name, `an atlas may have ${MOST_REGIONS} regions, not ${labels.length}.`, "LIMIT_EXCEEDED");
  return labels;
}

interface Membership {
  positions: Uint32Array;
  /** The region at each position. */
  regions: Uint32Array;
  count: number;
}

/** A row per subject, of the means of its finite values. */
async function meansOf(stack: Stack, { positions, regions, count }: Membership, inputs: Inputs): Promise<Float64Array> {
  const means = new Float64Array(stack.subjects * count);
  let [subject, gaps] = [0, 0];
  for await (const map of stack.each()) {
    inputs.checkpoint();
    const [sums, sizes] = [new Float64Array(count), new Uint32Array(count)];
    for (let i = 0; i < positions.length; i++) {
      const value = map[positions[i]];
      if (Number.isFinite(value)) {
        sums[regions[i]] += value;
        sizes[regions[i]]++;
      } else gaps++;
    }
    means.set(
      sums.map((sum, region) => sum / sizes[region]),
      subject * count,
    );
    inputs.report(++subject, stack.subjects);
    await pause();
  }
  const message = `${stack.name}: ${gaps} values in the atlas are missing or infinite. Each region's mean is of the rest.`;
  if (gaps > 0) inputs.warn({ code: "REGION_GAPS", message });
  return means;
}

async function namesOf(
  { atlas: given, atlasNames }: Options,
  atlas: OneMap,
  inputs: Inputs,
): Promise<Map<unknown, string>> {
  if (atlasNames === undefined) return new Map((await ownLabels(given, atlas)).map(({ key, name }) => [key, name]));
  const frame = await openTable("atlasNames", atlasNames, inputs);
  const columns = indices(frame.names.length).map((column) => columnOf(frame, column));
  const [keys, names] = ["number", "string"].map((type) => columns.find(({ cells }) => typeof cells[0] === type));
  if (!keys || !names)
    throw fileError(frame.source, "`atlasNames` needs a column of labels and one of names.", "INVALID_DATA");
  // A list with no header has had its first region taken for one.
  return new Map([
    [Number(keys.name), names.name],
    ...keys.cells.flatMap((key, row): [unknown, string][] =>
      names.cells[row] === null ? [] : [[key, String(names.cells[row])]],
    ),
  ]);
}

async function ownLabels(given: Options["atlas"], { space }: OneMap): Promise<Label[]> {
  const read = space.kind === "cifti" ? readCifti : space.kind === "surface" ? readSurfaceData : undefined;
  const value = isFileInput(given) ? await read?.(given) : given;
  if (isCifti(value)) return value.maps.type === "labels" ? value.maps.labels[0] : [];
  return (isSurfaceData(value) && value.labels) || [];
}
