/** Gathers one map per subject into a matrix of the usable locations, holding no more than one whole map at a time. */
import { host } from "#host";
import { allocate, type NumericArray } from "../../data/arrays.ts";
import { fileError } from "../../errors.ts";
import type { Inputs } from "../inputs.ts";

/** Maps of equal length that can be gone through more than once. */
export interface Maps {
  name: string;
  subjects: number;
  length: number;
  /** Whether f32 would round the values. */
  isPrecise: boolean;
  each(): AsyncIterable<NumericArray> | Iterable<NumericArray>;
}

/** What the engine takes: subjects by locations, one subject after another. */
export interface Responses {
  subjects: number;
  locations: number;
  values: Float32Array | Float64Array;
}

/** Larger data are held as f32 whatever their files hold. */
const MAX_DOUBLES = 2 ** 25;
const [VARIES, NOT_FINITE] = [1, 2];
/** Values beyond f32's range count as infinite, so that their squares cannot overflow. */
const LARGEST = 3.4e38;

/** Notes, map by map, which locations vary and which are ever not finite. */
class Survey {
  readonly flags: Uint8Array;
  private first: Float64Array | undefined;

  constructor(length: number) {
    this.flags = new Uint8Array(length);
  }

  add(map: NumericArray): void {
    this.first ??= Float64Array.from(map);
    const { first, flags } = this;
    for (let i = 0; i < map.length; i++) {
      if (!(Math.abs(map[i]) <= LARGEST)) flags[i] |= NOT_FINITE;
      else if (map[i] !== first[i]) flags[i] |= VARIES;
    }
  }
}

export function indicesWhere(values: NumericArray, keep: (value: number) => boolean): Uint32Array {
  const indices = new Uint32Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (keep(values[i])) indices[count++] = i;
  return indices.slice(0, count);
}

/** Safe in place, when `indices` ascend and `into` starts no later than `from`. */
function gather(from: NumericArray, indices: Uint32Array, into: NumericArray): void {
  for (let i = 0; i < indices.length; i++) into[i] = from[indices[i]];
}

/** Without a mask the maps are read twice, because until the last is seen any location might be needed. */
export async function maskedResponses(
  maps: Maps,
  mask: Uint32Array | undefined,
  inputs: Inputs,
): Promise<{ responses: Responses; positions: Uint32Array }> {
  const { subjects } = maps;
  let read = 0;
  const pass = async (use: (map: NumericArray, subject: number) => void): Promise<void> => {
    let subject = 0;
    for await (const map of maps.each()) {
      inputs.checkpoint();
      use(map, subject++);
      inputs.report(++read, mask ? subjects : 2 * subjects);
    }
  };
  if (subjects < 2) throw fileError(maps.name, "there is only one map. Give one for every subject.", "INVALID_DATA");

  const survey = new Survey(mask?.length ?? maps.length);
  if (!mask) await pass((map) => survey.add(map));
  const candidates = mask ?? usable(survey, maps, false, inputs);
  const count = subjects * candidates.length;
  const type = maps.isPrecise && count <= MAX_DOUBLES ? Float64Array : Float32Array;
  const what = `${subjects} subjects × ${candidates.length} locations`;
  const values = allocate<Responses["values"]>(type, count, what, host.memory());
  const rowOf = (subject: number): NumericArray =>
    values.subarray(subject * candidates.length, (subject + 1) * candidates.length);
  await pass((map, subject) => {
    gather(map, candidates, rowOf(subject));
    if (mask) survey.add(rowOf(subject));
  });
  if (!mask) return { responses: { subjects, locations: candidates.length, values }, positions: candidates };

  const kept = usable(survey, maps, true, inputs);
  if (kept.length < mask.length) {
    for (let subject = 0; subject < subjects; subject++)
      gather(rowOf(subject), kept, values.subarray(subject * kept.length));
  }
  const responses = { subjects, locations: kept.length, values: values.subarray(0, subjects * kept.length) };
  return { responses, positions: kept.map((i) => mask[i]) };
}

function usable({ flags }: Survey, maps: Maps, isMasked: boolean, inputs: Inputs): Uint32Array {
  const kept = indicesWhere(flags, (flag) => flag === VARIES);
  const notFinite = indicesWhere(flags, (flag) => flag >= NOT_FINITE).length;
  const causes = [
    [notFinite, "missing or infinite in some subject"],
    [flags.length - kept.length - notFinite, "equal in all subjects"],
  ].flatMap(([count, cause]) => (count ? [`${count} ${count === 1 ? "is" : "are"} ${cause}`] : []));
  const account = `of the ${flags.length} locations${isMasked ? " in the mask" : ""}, ${causes.join(" and ")}`;
  if (kept.length === 0) throw fileError(maps.name, `nothing is left to test: ${account}.`, "EMPTY_MASK");
  if (causes.length > 0) {
    inputs.warn({
      code: "LOCATIONS_DROPPED",
      message: `${maps.name}: ${account}. The other ${kept.length} were analysed.`,
    });
  }
  return kept;
}
