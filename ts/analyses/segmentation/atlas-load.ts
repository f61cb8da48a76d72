/** Reads label volumes for `buildAtlas`, as a byte per voxel. */
import { host } from "#host";
import { allocate, type NumericArray } from "../../data/arrays.ts";
import { spatialShape } from "../../data/image.ts";
import { describeSpace } from "../../data/space.ts";
import { inTurns } from "../../data/turns.ts";
import { fileError } from "../../errors.ts";
import type { BuildAtlasOptions, BuildAtlasResult } from "../../generated/types.ts";
import { repeatedFiles } from "../../io/dataset/file-order.ts";
import { openMapFiles } from "../../io/dataset/map-files.ts";
import type { ImageInput, Inputs } from "../../io/inputs.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { discoveredMapping, statedMapping } from "./label-mapping.ts";

/** A volume of whole numbers per subject, in one image or several. */
export type LabelVolumesInput = ImageInput | ImageInput[];

const PIECE = 1 << 18;
const UNKNOWN = 255;
/** A header's scaling may leave a label slightly off a whole number. */
const ROUNDING = 0.02;

function translatePiece(
  from: NumericArray,
  into: Uint8Array,
  known: Uint8Array,
  codeOf: (label: number) => number,
): void {
  let [last, code] = [from[0], codeOf(from[0])];
  for (let i = 0; i < from.length; i++) {
    if (from[i] !== last) {
      last = from[i];
      code = known[last] ?? UNKNOWN;
      if (code === UNKNOWN) code = known[last] = codeOf(last);
    }
    into[i] = code;
  }
}

/** `codeOf` is seldom asked twice about a small label. */
function translate(from: NumericArray, into: Uint8Array, codeOf: (label: number) => number): Promise<void> {
  const known = new Uint8Array(1 << 16).fill(UNKNOWN);
  const piece = (i: number): void =>
    translatePiece(from.subarray(i * PIECE, (i + 1) * PIECE), into.subarray(i * PIECE), known, codeOf);
  return inTurns(Math.ceil(from.length / PIECE), piece, 1);
}

export async function loadLabelVolumes(options: BuildAtlasOptions, inputs: Inputs): Promise<Loaded<BuildAtlasResult>> {
  const mapping = options.tissues ? statedMapping([options.tissues].flat()) : discoveredMapping();
  const files = await openMapFiles("data", options.data, inputs);
  const { space } = files[0];
  if (space.kind !== "volume")
    throw fileError(
      files[0].name,
      `an atlas is made from volumes, and this is ${describeSpace(space)}.`,
      "INVALID_DATA",
    );
  inputs.warn(
    ...repeatedFiles(
      "data",
      files.flatMap(({ name, sources }) => (sources.length > 0 ? [name] : [])),
    ),
  );

  const total = files.reduce((sum, { count }) => sum + count, 0);
  const values = allocate(Uint8Array, total * space.length, `Holding ${total} label volumes`, host.memory());
  const names: string[] = [];
  for (const file of files) {
    const first = names.length;
    const codeOf = (value: number): number => {
      // Resampling leaves NaN where a subject has no data.
      const label = Number.isNaN(value) ? 0 : Math.round(value) + 0;
      if (Number.isNaN(value) || Math.abs(value - label) <= ROUNDING) return mapping.codeOf(label, file.name);
      const advice = "Labels are whole numbers: resample them by nearest neighbour.";
      throw fileError(file.name, `it holds ${Number(value.toPrecision(6))}. ${advice}`, "INVALID_DATA");
    };
    for await (const volume of file.each()) {
      inputs.checkpoint();
      await translate(volume, values.subarray(names.length * space.length), codeOf);
      names.push(file.count > 1 ? `${file.name}, volume ${names.length - first}` : file.name);
      inputs.report(names.length, total);
    }
  }
  const { tissues, tissueOf } = mapping.finish();
  if (tissueOf) await translate(values, values, (code) => tissueOf[code]);
  const { shape, affine } = space.geometry;
  return {
    values: { data: { shape: spatialShape(shape), affine, values, names, tissues } },
    complete: (result) => ({ ...result, labels: { ...result.labels, intent: { name: "label", df: [] } } }),
  };
}
