/** One contrast of each of a lower level's results, as the inputs of the next. */
import { host } from "#host";
import { listed } from "../../data/frame.ts";
import type { ResultMap } from "../../data/layout.ts";
import { assertSameSpace } from "../../data/space.ts";
import type { Table } from "../../data/table.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import { matrixStack, openStack, type Stack } from "../../io/dataset/stack.ts";
import type { Inputs, MapsInput } from "../../io/inputs.ts";
import { readSummary } from "../../io/result/decode.ts";
import { type AnyResult, isPlainName } from "../../io/result/summary.ts";
import { type FileInput, isFileInput } from "../../io/source.ts";

/** Results, each as its folder's path, its zip, or the value itself. */
export type ResultsInput = FileInput | AnyResult | (FileInput | AnyResult)[];

/** A string is the path of a map's file. */
type Held = ResultMap | string;

/** A contrast, or an effect of `surfaceGlm`, which has a mean and sd. */
interface Effect {
  name: string;
  cope?: Held;
  varcope?: Held;
  df?: Held | number;
  mean?: Held;
  sd?: Held;
  variables?: Table;
}

interface Level {
  contrasts?: Effect[];
  tasks?: Effect[];
  variables?: Table;
  percent?: boolean;
  about?: { options?: { contrast?: unknown } };
}

export interface Effects {
  cope: Stack;
  varcope?: Stack;
  /** A number per input, or maps. */
  df?: number[] | Stack;
}

/** A folder whose maps are images gives their paths, so that they are read one at a time. */
async function inFolder(path: string): Promise<Level | undefined> {
  const { result, options } = await readSummary(host.folder(path));
  const { contrasts, tasks, percent } = result as Level;
  const pathOf = (map: unknown): string | undefined => {
    const file = (map as { file?: unknown } | null | undefined)?.file;
    return isPlainName(file) && !file.endsWith(".npy") ? `${path.replace(/[\\/]$/, "")}/${file}` : undefined;
  };
  if (!Array.isArray(contrasts)) return {};
  const effects = [...(Array.isArray(tasks) ? tasks : []), ...contrasts].map(
    ({ name, cope, varcope, df, mean, sd }) => ({
      name: String(name),
      cope: pathOf(cope),
      varcope: pathOf(varcope),
      df: df === undefined ? undefined : (pathOf(df) ?? Number(df)),
      mean: pathOf(mean),
      sd: pathOf(sd),
    }),
  );
  return effects.some(({ cope, mean }) => cope ?? mean)
    ? { contrasts: effects, percent, about: { options } }
    : undefined;
}

async function levelOf(item: FileInput | AnyResult): Promise<Level> {
  if (!isFileInput(item)) return item as Level;
  const isFolder = typeof item === "string" && !/\.zip$/i.test(item);
  if (isFolder && /\.(nii|gz|gii|mgz|mgh|[ct]sv)$/i.test(item))
    throw fileError(item, "`data` takes result folders. Give maps as `cope` and `varcope`.", "INVALID_OPTION");
  const lazy = isFolder ? await inFolder(item) : undefined;
  return lazy ?? ((await (await import("../results.ts")).readResult(item)) as Level);
}

function chosen(
  { contrasts, tasks, about }: Level,
  wanted: string | undefined,
  source: string,
): Effect & { cope: Held; varcope: Held } {
  const lower = about?.options?.contrast;
  const all = [tasks, contrasts].flatMap((own) => (Array.isArray(own) ? own : []));
  const usable = all.flatMap((own) => {
    const [cope, varcope] = [own.cope ?? own.mean, own.varcope ?? own.sd];
    return cope && varcope ? [{ ...own, cope, varcope }] : [];
  });
  if (usable.length === 0)
    throw fileError(
      source,
      "this is not a result of firstLevel, surfaceGlm or mixedEffects with a t contrast.",
      "INVALID_DATA",
    );
  const bare = (name: string): string => name.replace(/\s/g, "");
  const named = (name: string | undefined) => usable.find((own) => name !== undefined && bare(own.name) === bare(name));
  // The mean of a lower level's contrast goes by that contrast's name too.
  const inherited = typeof lower === "string" ? lower : undefined;
  const mean = wanted !== undefined && bare(wanted) === bare(inherited ?? "") ? named("mean") : undefined;
  const found =
    wanted === undefined
      ? usable.length === 1 && usable[0]
      : (named(wanted) ?? mean ?? named(all[Number(wanted)]?.name));
  if (found) return found.name === "mean" && inherited ? { ...found, name: inherited } : found;
  const cause = wanted === undefined ? "it has several contrasts" : `it has no t contrast "${wanted}"`;
  throw fileError(
    source,
    `${cause}. Set \`contrast\` to one of ${listed(usable.map(({ name }) => name))}.`,
    "INVALID_OPTION",
  );
}

/** The inputs' maps as one stack. A number stands for a map that has it everywhere. */
function joined(parts: (Stack | number)[], like: Stack, files: string[]): Stack {
  const stacks = parts.filter((part) => typeof part !== "number");
  for (const stack of stacks) assertSameSpace(like, stack, "All results must have the same locations.");
  return {
    ...like,
    name: `${like.name} and ${parts.length - 1} more`,
    files,
    subjects: parts.length,
    isPrecise: stacks.some(({ isPrecise }) => isPrecise),
    async *each() {
      for (const part of parts)
        yield* typeof part === "number" ? [new Float64Array(like.length).fill(part)] : part.each();
    },
  };
}

function squared(stack: Stack): Stack {
  return {
    ...stack,
    async *each() {
      for await (const map of stack.each()) yield Float64Array.from(map).map((value) => value * value);
    },
  };
}

export async function openLowerLevel(
  given: ResultsInput,
  wanted: string | undefined,
  inputs: Inputs,
): Promise<Effects> {
  const items = Array.isArray(given) ? given : [given];
  if (items.length === 0) throw new VoxstatError("INVALID_OPTION", "`data` is empty. Give a result for each input.");
  const [copes, varcopes, dfs, names]: [Stack[], Stack[], (Stack | number)[], Set<string>] = [[], [], [], new Set()];
  const units = new Map<boolean, string>();
  const paths = items.filter((item) => typeof item === "string");
  for (const [i, item] of items.entries()) {
    inputs.checkpoint();
    const [source, level] = [typeof item === "string" ? item : `data[${i}]`, (await levelOf(item)) ?? {}];
    const { name, cope, varcope, df, sd, variables: table = level.variables } = chosen(level, wanted, source);
    if (level.percent !== undefined) units.set(level.percent, source);
    if (units.size > 1) {
      const cause = `its effects are in per cent, but those of ${units.get(false)} are in the data's units`;
      throw fileError(String(units.get(true)), `${cause}. Fit all with the same \`percent\`.`, "INVALID_DATA");
    }
    const variables = [...new Set(table?.rows.map(({ variable }) => String(variable)))];
    const open = async (map: Held): Promise<Stack> => {
      if (!(map instanceof Float64Array)) return openStack("data", map as MapsInput, inputs, source);
      const columns = variables.length === map.length ? variables : undefined;
      return matrixStack(source, { kind: "matrix", columns: map.length, values: map }, columns);
    };
    names.add(name);
    copes.push(await open(cope));
    varcopes.push(sd ? squared(await open(sd)) : await open(varcope));
    if (df !== undefined) dfs.push(typeof df === "number" ? df : await open(df));
    const [first, own] = [copes[0].names, copes[i].names];
    if (first && own && first.join() !== own.join())
      throw fileError(source, `its variables are not those of ${copes[0].name}, in the same order.`, "SIZE_MISMATCH");
  }
  if (paths.length === items.length) inputs.names.data = paths;
  else inputs.names.data ??= "(in memory)";
  if (names.size === 1) [inputs.names.contrast] = names;
  if (names.size > 1)
    inputs.warn({
      code: "CONTRASTS_DIFFER",
      message: `The combined contrasts have different names: ${listed([...names])}.`,
    });
  const stack = (parts: (Stack | number)[]): Stack =>
    joined(parts, copes[0], paths.length === items.length ? paths : []);
  return {
    cope: stack(copes),
    varcope: stack(varcopes),
    df: dfs.length < items.length ? undefined : dfs.every((df) => typeof df === "number") ? dfs : stack(dfs),
  };
}
