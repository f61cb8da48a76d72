/** What a streaming fit keeps of its subjects. This is a stored format: a new field must be optional. */
import type { Value } from "../../data/frame.ts";
import { layoutOf, type ResultMap } from "../../data/layout.ts";
import type { Located } from "../../data/space.ts";
import type { Matrix } from "../../data/table.ts";
import type { Term } from "../../design/formula.ts";
import { VoxstatError } from "../../errors.ts";
import type { StreamingGlmOptions, StreamingGlmResult } from "../../generated/types.ts";
import { readOneMap } from "../../io/dataset/map-files.ts";
import { indicesWhere } from "../../io/dataset/masking.ts";
import { Inputs } from "../../io/inputs.ts";
import type { FileInput } from "../../io/source.ts";
import { earlierResult } from "../study/earlier-result.ts";

/** A result of `streamingGlm` or a saved model: its folder's path, its zip, or the value itself. */
export type StreamingInput = FileInput | StreamingGlmResult;

/** A matrix with no `kind`, which a result's folder stores in binary and with its rows' names. */
export type Numbers = Omit<Matrix, "kind">;

export const INHERITED = ["formula", "group", "levels", "reference", "columns", "zeros", "minCount", "tail"] as const;

/** The options that hold for later subjects too. */
export interface Settings extends Pick<StreamingGlmOptions, (typeof INHERITED)[number] | "oneSample" | "test"> {
  contrasts?: Numbers;
  fTests?: Numbers;
}

/** The subjects so far, without their data. */
export interface Roster {
  settings: Settings;
  subjects: number;
  /** The formula's, with every factor marked as one. */
  terms: Term[];
  /** The columns that the model names, or else the rows of its `design`. */
  covariates: { name: string; cells: Value[] }[];
  design?: Numbers;
  /** The keys of the columns that the sums are taken over. */
  basis: string[];
  files: string[];
}

/** Where their data lie. */
export interface Search extends Located {
  positions: Uint32Array;
}

/** As the engine exports them. */
export interface Sums {
  subjects: number;
  /** Indices into the searched positions. */
  locations: Uint32Array;
}

/** What `extend` carries on from. Its contents are not part of the interface. */
export interface StreamingState {
  format: number;
  roster: Roster;
  /** 1 in the mask. */
  searched: ResultMap;
  /** The names of a table's variables. */
  variables?: string[];
  sums: Sums;
}

export interface Gathered {
  roster: Roster;
  search: Search;
  sums: Sums;
}

const FORMAT = 1;

export function stateOf({ roster, search: { space, positions }, sums }: Gathered): StreamingState {
  const values = new Float64Array(positions.length).fill(1);
  const searched = layoutOf(space, positions).expand({ values, intent: "none", df: [], input: 0 });
  return { format: FORMAT, roster, searched, ...(space.kind === "columns" && { variables: space.names }), sums };
}

export async function openState(input: StreamingInput, inputs: Inputs): Promise<Gathered> {
  const { about, state } = await earlierResult<"streamingGlm">("extend", input, inputs);
  if (about?.analysis !== "streamingGlm" || !state)
    throw new VoxstatError("INVALID_OPTION", "`extend` must be a result of the streaming GLM, or its folder or zip.");
  const { format, roster, searched, variables, sums } = state;
  if (format > FORMAT)
    throw new VoxstatError("UNSUPPORTED_FORMAT", "This state was saved by a newer voxstat. Update to extend it.");
  const lists = [roster?.terms, roster?.covariates, roster?.basis, roster?.files];
  if (!lists.every(Array.isArray) || !roster.settings || !sums?.locations || roster.subjects !== sums.subjects)
    throw new VoxstatError("INVALID_DATA", "The saved state in `extend` is not whole. Copy its folder again.");
  const { name, space, values } = await readOneMap("extend", searched, new Inputs(), "the saved model");
  const named = space.kind === "columns" ? { ...space, names: variables } : space;
  return { roster, search: { name, space: named, positions: indicesWhere(values, Boolean) }, sums };
}
