/** The variables of a step-down test, from a table, from rows of numbers, or from maps. */
import { indices, listed } from "../../data/frame.ts";
import { type Layout, layoutOf, type ResultMap } from "../../data/layout.ts";
import type { Mesh } from "../../data/mesh.ts";
import type { Table } from "../../data/table.ts";
import { isYesOrNo, type Variables, type Words } from "../../design/subjects.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import { alphabeticalOrder, repeatedFiles } from "../../io/dataset/file-order.ts";
import { loadTogether } from "../../io/dataset/load.ts";
import { readOneMap } from "../../io/dataset/map-files.ts";
import { fitSurfaces, readSurfaces } from "../../io/dataset/meshes.ts";
import { openStack, selected } from "../../io/dataset/stack.ts";
import type { Responses } from "../../io/dataset/store.ts";
import type { DataInput, Inputs, MaskInput, MeshInput } from "../../io/inputs.ts";
import type { AnyResult } from "../../io/result/summary.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { rowVariables } from "../study/rows.ts";
import { textsOf } from "../study/tables.ts";
import { sideBySide, tested } from "../study/variables.ts";
import type { Grouped, GroupOptions } from "./groups.ts";

export interface Variates {
  responses: Responses;
  layout: Layout;
  /** For a table. */
  names?: string[];
  meshes?: Mesh[];
}

/** The data as a matrix, if they are a table or rows of numbers. Cells may be missing. */
export function plainData(
  options: GroupOptions,
  grouped: Grouped,
  inputs: Inputs,
  words?: Words,
): Variables | undefined {
  const { frame, subjects, selection } = grouped;
  if (frame) return subjects.variables(frame, selection?.kept ?? [], textsOf(options.columns), words);
  return rowVariables(options.data, selection, inputs);
}

/** `accepts` says which values the test can take, and `rule` says so in words. */
export function checkedVariates(
  { source, names, values: { columns, values } }: Variables,
  { frame, selection }: Grouped,
  accepts = (value: number): boolean => !(Math.abs(value) > 3.4e38),
  rule = "Data must be finite, or NA if missing",
): Variates {
  if (columns === 0) throw fileError(source, "there are no variables to test.", "INVALID_DATA");
  for (let at = 0; at < values.length; at++) {
    if (accepts(values[at])) continue;
    const row = selection?.kept[Math.floor(at / columns)] ?? Math.floor(at / columns);
    const [place, name] = [frame?.place(row) ?? `row ${row + 1}`, names[at % columns] ?? (at % columns) + 1];
    const found = Number.isNaN(values[at]) ? "no value" : values[at];
    throw fileError(source, `${place} has ${found} in the column "${name}". ${rule}.`, "INVALID_DATA");
  }
  return {
    responses: { subjects: values.length / columns, locations: columns, values: values as Float64Array },
    layout: layoutOf({ kind: "columns", length: columns }, Uint32Array.from(indices(columns))),
    ...(frame && { names }),
  };
}

/** Says which word is the event, where the words do not. */
export function checkEventWords(
  { source, names, categories = [] }: Variables,
  inputs: Inputs,
  isBinary = (_: number): boolean => true,
): void {
  const unclear = categories.flatMap((levels, i) =>
    levels && isBinary(i) && !isYesOrNo(levels) ? [{ name: names[i], levels }] : [],
  );
  const odd = unclear.find(({ levels }) => levels.length > 2);
  if (odd) throw fileError(source, `"${odd.name}" must have two values, not ${listed(odd.levels)}.`, "INVALID_DATA");
  const events = listed(unclear.map(({ name, levels }) => `"${levels.at(-1)}" in ${name}`));
  const message = `${source}: the word that sorts last counts as the event: ${events}. Write yes and no, or 1 and 0, to choose.`;
  if (unclear.length > 0) inputs.warn({ code: "EVENT_ASSUMED", message });
}

export function refuseMapOptions({ mask, mesh }: { mask?: MaskInput; mesh?: MeshInput }): void {
  if ((mask ?? mesh) !== undefined)
    throw new VoxstatError(
      "INVALID_OPTION",
      "`mask` and `mesh` are for maps. Pick a table's variables with `columns`.",
    );
}

/** Locations that are constant, or not finite in some subject, are left out. */
export async function mapVariates(
  options: { data: DataInput; mask?: MaskInput; mesh?: MeshInput },
  { selection }: Grouped,
  inputs: Inputs,
): Promise<Variates> {
  const all = await openStack("data", options.data, inputs);
  inputs.warn(...repeatedFiles("data", all.files), ...(selection ? alphabeticalOrder("data", all.files) : []));
  const stack = selection ? selected(all, selection) : all;
  const mask = options.mask === undefined ? undefined : await readOneMap("mask", options.mask, inputs);
  const surfaces = fitSurfaces(await readSurfaces("mesh", options.mesh, inputs), stack);
  const [{ dataset, layout }] = (await loadTogether([{ stack, mask, surfaces }], [], inputs)).loaded;
  const meshes = surfaces.flatMap((surface) => surface?.mesh ?? []);
  return { responses: dataset.responses, layout, ...(meshes.length > 0 && { meshes }) };
}

const ADJUSTED = ["pAnalytic", "pRaw", "pSingleStep", "pStepDown", "pBonferroni", "pHolm", "pFdr", "pFdrBy"];
const FLAGS = ["rejected", "automatic", "exact", "separated"];

/** How maps are laid out, and what is added to the result. `first` are the keys that its table starts with. */
export function completion<Result extends AnyResult & { mask: ResultMap; variables?: Table }>(
  { layout, names, meshes }: Omit<Variates, "responses">,
  added: object,
  first: string[],
): Required<Pick<Loaded<Result>, "expand" | "complete">> {
  function complete(result: Result): Result {
    const all = result as unknown as Record<string, ResultMap | undefined>;
    const maps = Object.fromEntries([...first, ...ADJUSTED, ...FLAGS].map((key) => [key, all[key]]));
    for (const key of names ? first : []) maps[key] &&= tested(maps[key], result.mask);
    return {
      ...result,
      ...added,
      ...(meshes && { meshes }),
      ...(names && { variables: sideBySide(names, result.mask, maps) }),
    };
  }
  return { expand: layout.expand, complete };
}
