/** What saved work says of the job that it belongs to, and how two jobs are told apart. */
import { host } from "#host";
import { version } from "../../../package.json";
import { bytesOf } from "../../data/arrays.ts";
import type { InputRecord } from "../../io/result/summary.ts";
import type { Job } from "../job.ts";
import type { Backend } from "../run-options.ts";
import type { OptionsSchema } from "../schema.ts";

export interface Origin {
  analysis: string;
  version: string;
  backend: Backend;
  /** The options that are not inputs. An input is here as a digest in which every file counts alike. */
  settings: Record<string, unknown>;
  inputs: (InputRecord & { path: string })[];
  /** The input options as they were given, or null where JSON cannot hold one. */
  given: Record<string, unknown>;
}

const MAX_GIVEN_CHARACTERS = 1e6;

async function* once(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  yield bytes;
}

export const sha256Of = (bytes: Uint8Array): Promise<string> => host.sha256(once(bytes));

async function digestOf(input: unknown, files: Set<string>): Promise<{ digest: string; isPlain: boolean }> {
  const arrays: ArrayBufferView[] = [];
  let isPlain = true;
  const json = JSON.stringify(input, (_, item: unknown) => {
    if (typeof item === "string") return files.has(item) ? "(file)" : item;
    const isOpaque =
      ArrayBuffer.isView(item) || item instanceof Blob || item instanceof ArrayBuffer || typeof item === "function";
    isPlain &&= !isOpaque && !(typeof item === "number" && !Number.isFinite(item));
    if (item instanceof Blob || item instanceof ArrayBuffer) return "(file)";
    if (ArrayBuffer.isView(item)) return arrays.push(item);
    return typeof item === "function" ? String(item) : item;
  });
  const parts = [json];
  for (const array of arrays) parts.push(await sha256Of(bytesOf(array)));
  return {
    digest: await sha256Of(new TextEncoder().encode(parts.join())),
    isPlain: isPlain && json.length < MAX_GIVEN_CHARACTERS,
  };
}

export async function originOf({ analysis, options, backend, records }: Job): Promise<Origin> {
  const inputs = (await records).map((record) => ({ ...record, path: host.absolute(record.name) }));
  const files = new Set(inputs.map(({ name }) => name));
  const [settings, given] = [{ ...options }, {} as Origin["given"]];
  for (const name of Object.keys(options).filter((name) => analysis.schema.properties[name]["x-kind"])) {
    const { digest, isPlain } = await digestOf([options[name]].flat(), files);
    [settings[name], given[name]] = [digest, isPlain ? options[name] : null];
  }
  return { analysis: analysis.name, version, backend, settings, inputs, given };
}

/** How `other` differs from `own`, in words, if it does. An option that a release added counts at its default. */
export function difference(own: Origin, other: Origin, { properties }: OptionsSchema): string | undefined {
  if (other.analysis !== own.analysis) return `it is of the analysis ${other.analysis}`;
  if (other.backend !== own.backend) return `it was run on the ${other.backend} back end, not on ${own.backend}`;
  for (const name of Object.keys({ ...own.settings, ...other.settings })) {
    const [mine, theirs] = [own, other].map(
      ({ settings }) => JSON.stringify(settings[name] ?? properties[name]?.default) ?? "unset",
    );
    if (mine === theirs) continue;
    return properties[name]?.["x-kind"] ? `its \`${name}\` is another` : `its \`${name}\` is ${theirs}, not ${mine}`;
  }
  const changed = own.inputs.findIndex(({ sha256 }, i) => sha256 !== other.inputs[i]?.sha256);
  if (changed >= 0) return `it was made from other contents than ${own.inputs[changed].name} has`;
  return other.inputs.length > own.inputs.length ? `it also read ${other.inputs[own.inputs.length].name}` : undefined;
}
