/** The subjects of one call, as requests to the engine's gatherer. */
import type { NumericArray } from "../../data/arrays.ts";
import { listed } from "../../data/frame.ts";
import { assertSameSpace, type Located } from "../../data/space.ts";
import type { Matrix } from "../../data/table.ts";
import { pause } from "../../data/turns.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import type { StreamingGlmOptions } from "../../generated/types.ts";
import { alphabeticalOrder, repeatedFiles } from "../../io/dataset/file-order.ts";
import type { OneMap } from "../../io/dataset/map-files.ts";
import { positionsInside } from "../../io/dataset/masks.ts";
import { matrixStack, openStack, type Stack, selected } from "../../io/dataset/stack.ts";
import type { DataInput, Inputs } from "../../io/inputs.ts";
import { basisOf } from "./basis.ts";
import { enrol } from "./enrol.ts";
import type { Gathered, Search, Settings } from "./state.ts";

export type Cohort = Omit<Gathered, "sums">;

/** Its roster includes the new subjects. */
export interface Batch extends Cohort {
  /** Whether it is one request, which the engine takes whole or not at all. */
  isOnePiece: boolean;
  pieces(): AsyncGenerator<unknown>;
}

export interface Context {
  settings: Settings;
  before?: Cohort;
  mask?: OneMap;
  /** No more subjects are expected. */
  isWhole: boolean;
}

export const GATHERER = "streamingSums";

/** A request holds up to so many values and subjects, and at least one subject. */
const PIECE = { values: 2 ** 21, subjects: 256 };

export function assertSameMask(mask: OneMap | undefined, search: Search): void {
  const own = mask && positionsInside(mask, search);
  if (own && (own.length !== search.positions.length || own.some((position, i) => position !== search.positions[i])))
    throw fileError(
      mask.name,
      "the saved model has another mask, which cannot change. Leave out `mask`.",
      "INVALID_OPTION",
    );
}

function searchOf({ name, space }: Located, mask: OneMap | undefined): Search {
  const positions = mask ? positionsInside(mask, { name, space }) : new Uint32Array(space.length).map((_, i) => i);
  return { name, space, positions };
}

/** Where the searched locations lie in these maps. A table's variables are found by name. */
function placesIn(stack: Stack, search: Search): Uint32Array {
  const names = search.space.kind === "columns" ? search.space.names : undefined;
  if (!names || !stack.names || names.every((name, i) => name === stack.names?.[i])) {
    if (!names || !stack.names) assertSameSpace(search, stack, "All subjects must have the same locations.");
    return search.positions;
  }
  const places = new Map(stack.names.map((name, i) => [name, i]));
  const lacking = names.filter((name) => !places.has(name));
  if (lacking.length > 0)
    throw fileError(stack.name, `it lacks the columns ${listed(lacking)} of the earlier subjects.`, "SIZE_MISMATCH");
  return search.positions.map((position) => places.get(names[position]) as number);
}

/** NaN where the subject's mask is 0 or NaN. */
function gather(map: NumericArray, mask: NumericArray | undefined, places: Uint32Array, into: NumericArray): void {
  if (!mask) for (let i = 0; i < places.length; i++) into[i] = map[places[i]];
  else for (let i = 0; i < places.length; i++) into[i] = Math.abs(mask[places[i]]) > 0 ? map[places[i]] : Number.NaN;
}

/** Two arrays take turns. The last comes only when the files have been read to their ends, where the checksums are. */
async function* blocks(stack: Stack, masks: Stack | undefined, places: Uint32Array, depth: number, inputs: Inputs) {
  const buffer = () => new (stack.isPrecise ? Float64Array : Float32Array)(depth * places.length);
  const ownMasks = (async function* () {
    yield* masks?.each() ?? [];
  })();
  let [filling, sent]: [NumericArray, NumericArray | undefined] = [buffer(), undefined];
  let [rows, done] = [0, 0];
  try {
    for await (const map of stack.each()) {
      inputs.checkpoint();
      if (rows === depth) {
        yield filling;
        [filling, sent, rows] = [sent ?? buffer(), filling, 0];
      }
      gather(map, (await ownMasks.next()).value ?? undefined, places, filling.subarray(rows++ * places.length));
      inputs.report(++done, stack.subjects);
      await pause();
    }
    await ownMasks.next();
    yield filling.subarray(0, rows * places.length);
  } finally {
    await ownMasks.return();
  }
}

export async function openBatch(options: StreamingGlmOptions, context: Context, inputs: Inputs): Promise<Batch> {
  const { settings, before, mask, isWhole } = context;
  const { table, selection, ...model } = await enrol(options, settings, before?.roster, isWhole, inputs);
  const kept = (all: Stack): Stack => (selection ? selected(all, selection) : all);
  const open = (option: string, input: DataInput) => openStack(option, input, inputs, option, { readsAhead: true });
  const stack = table
    ? matrixStack(table.source, table.values, table.names)
    : kept(await open("data", options.data as DataInput));
  const masks = options.subjectMasks === undefined ? undefined : kept(await open("subjectMasks", options.subjectMasks));
  const first = before?.roster.subjects ?? 0;
  const counts = {
    "`subjectMasks` has": masks?.subjects,
    "`design` has": model.design && model.design.values.length / model.design.columns - first,
  };
  for (const [what, count = stack.subjects] of Object.entries(counts)) {
    if (count !== stack.subjects)
      throw new VoxstatError("SIZE_MISMATCH", `${what} ${count} subjects, but ${stack.name} has ${stack.subjects}.`);
  }
  if (masks) assertSameSpace(stack, masks, "A subject's mask must have the data's locations.");
  const earlier = before?.roster.files ?? [];
  const files = table && [options.data].flat().every((own) => typeof own === "string") ? [table.source] : stack.files;
  inputs.warn(...repeatedFiles("data", [...new Set(earlier), ...files]));
  if (options.design || options.covariates) inputs.warn(...alphabeticalOrder("data", stack.files));

  const search = before?.search ?? searchOf(stack, mask);
  const places = placesIn(stack, search);
  const all = { ...model, settings, subjects: first + stack.subjects, files: earlier.concat(files) };
  const { keys, rows } = basisOf({ ...all, basis: before?.roster.basis ?? [] }, first);
  const zeros = settings.zeros ?? (masks || stack.space.kind === "columns" ? "data" : "missing");
  const depth = Math.min(stack.subjects, PIECE.subjects, Math.ceil(PIECE.values / places.length));
  return {
    roster: { ...all, basis: keys },
    search,
    isOnePiece: depth === stack.subjects,
    async *pieces() {
      let done = 0;
      for await (const values of blocks(stack, masks, places, depth, inputs)) {
        const end = done + values.length / places.length;
        const basis: Matrix = { ...rows, values: rows.values.slice(done * rows.columns, end * rows.columns) };
        yield { subjects: first + done, action: { add: { basis, values, zeros } } };
        done = end;
      }
    },
  };
}
