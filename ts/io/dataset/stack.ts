/** One input of an analysis: a map per subject, all in one space. */
import type { Intent } from "../../data/image.ts";
import type { Located } from "../../data/space.ts";
import type { Matrix } from "../../data/table.ts";
import { VoxstatError } from "../../errors.ts";
import { type DataInput, type Inputs, isRows, matrixOfRows } from "../inputs.ts";
import { assertFilesFollow } from "./file-order.ts";
import { heldMaps, type MapFile, openMapFiles } from "./map-files.ts";
import type { Maps } from "./masking.ts";
import { mapsAhead } from "./read-ahead.ts";

export interface Stack extends Maps, Located {
  /** The names of its files, in order. */
  files: string[];
  /** What each file's header says that its values are. */
  intents?: (Intent | undefined)[];
}

/** The rows to analyse, ascending, of a table that has one for each map. */
export interface Selection {
  source: string;
  rows: number;
  kept: number[];
  /** The ID in each row, if there are any. */
  ids?: string[];
}

const PRECISE_TYPES: unknown[] = [Float64Array, Int32Array, Uint32Array];

export function stackOf(files: MapFile[]): Stack {
  const [first] = files;
  const { space } = first;
  const parcels = space.kind === "cifti" && space.axis.type === "parcels" && !space.across && space.axis.parcels;
  return {
    name: files.length > 1 ? `${first.name} and ${files.length - 1} more` : first.name,
    space,
    files: files.flatMap(({ name, sources }) => (sources.length > 0 ? [name] : [])),
    intents: files.map(({ intent }) => intent),
    subjects: files.reduce((subjects, { count }) => subjects + count, 0),
    length: space.length,
    names: space.kind === "columns" ? space.names : parcels ? parcels.map(({ name }) => name) : undefined,
    isPrecise: files.some(({ type }) => PRECISE_TYPES.includes(type)),
    async *each() {
      for (const file of files) yield* file.each();
    },
  };
}

/** A row per subject. */
export function matrixStack(name: string, { columns, values }: Matrix, names?: string[]): Stack {
  if (columns === 0) throw new VoxstatError("INVALID_DATA", `${name}: there are no variables to test.`);
  return stackOf([heldMaps(name, { kind: "columns", length: columns, names }, values)]);
}

/** One that `readsAhead` holds a map of each of the next few files too. */
export async function openStack(
  option: string,
  input: DataInput,
  inputs: Inputs,
  label = option,
  { readsAhead = false } = {},
): Promise<Stack> {
  if (!isRows(input)) {
    const files = await openMapFiles(option, input, inputs, label);
    return { ...stackOf(files), ...(readsAhead && { each: () => mapsAhead(files) }) };
  }
  inputs.record(option);
  return matrixStack(label, matrixOfRows(input, label));
}

export function selected(stack: Stack, { source, rows, kept, ids }: Selection): Stack {
  if (rows !== stack.subjects) {
    throw new VoxstatError(
      "SIZE_MISMATCH",
      `${source} has ${rows} rows, but there are ${stack.subjects} maps in ${stack.name}. Give one row per map, in the same order.`,
    );
  }
  if (ids) assertFilesFollow(stack.files, ids, source);
  const wanted = new Set(kept);
  return {
    ...stack,
    subjects: kept.length,
    async *each() {
      let row = 0;
      for await (const map of stack.each()) if (wanted.has(row++)) yield map;
    },
  };
}
