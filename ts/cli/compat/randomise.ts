/** `voxstat randomise`. */
import { host } from "#host";
import { product } from "../../data/arrays.ts";
import type { PermutationGlmOptions, ShuffleSummary } from "../../generated/types.ts";
import { openImage } from "../../io/image/read.ts";
import { Arguments, type Flags } from "./arguments.ts";
import { numbered, randomiseFiles } from "./randomise-files.ts";
import { RANDOMISE_FLAGS, RANDOMISE_WORDING, type RandomiseArguments } from "./randomise-flags.ts";
import { callsFor, modelOptions } from "./randomise-options.ts";
import { Session } from "./session.ts";

export async function randomise(words: string[], signal?: AbortSignal): Promise<void> {
  const given = new Arguments("randomise", RANDOMISE_FLAGS, words.flatMap(unbundled));
  const session = new Session(given, RANDOMISE_WORDING, given.has("--quiet", "-q"), signal);
  const model = await modelOptions(given);
  // Only the header is read. It also refuses what is not a volume.
  const { header } = await openImage(await host.openPath(model.data as string));
  if (given.has("-q")) return printCounts(session, model, product(header.shape.slice(3)));

  const calls = callsFor(given, model);
  for (const message of idleFlags(given)) session.warn(message);
  await session.write(given.required("-o").replace(/\.nii(\.gz)?$/, ""), async () => {
    const outputs = [];
    for (const call of calls) {
      const result = await session.analyse(call.options);
      if (given.has("--norcmask") && result.warnings.some(({ code }) => code === "LOCATIONS_DROPPED"))
        session.warn("--norcmask cannot keep voxels that have no statistic. They are 0 in every map.");
      outputs.push(...randomiseFiles(given, call, result));
    }
    return outputs;
  });
}

/** `-DTx` is `-D -T -x`. */
function unbundled(word: string): string[] {
  const flags: Flags = RANDOMISE_FLAGS;
  const letters = Array.from(word.slice(1), (letter) => `-${letter}`);
  const isBundle = /^-\w{2,}$/.test(word) && letters.every((flag) => flags[flag] && !flags[flag].takes);
  return isBundle && Number.isNaN(Number(word)) ? letters : [word];
}

function idleFlags(given: RandomiseArguments): string[] {
  if (!given.has("-x", "-T", "--T2", "-c", "-C", "-F", "-S"))
    return ["No p-values are written without -x, -T, --T2, -c, -C, -F or -S."];
  const forT = (["-c", "-C", "-v", "--glm_output"] as const).filter((flag) => given.has(flag) && given.has("--fonly"));
  return forT.map((flag) => `${flag} is for t contrasts, and has no effect with --fonly.`);
}

function countOf({ possible, log10Possible }: ShuffleSummary): string {
  if (Number.isSafeInteger(possible)) return String(possible);
  return `${(10 ** (log10Possible % 1)).toFixed(5)}e+${Math.floor(log10Possible)}`;
}

/** The count does not depend on the data, so one made-up location stands for the images. */
async function printCounts(session: Session, model: PermutationGlmOptions, subjects: number): Promise<void> {
  const location = (k: number): number[][] => Array.from({ length: subjects }, (_, i) => [Math.sin((i + 1) ** 2 * k)]);
  const voxelwise = model.voxelwise?.map((_, k) => location(k + 2));
  const result = await session.compute({ ...model, data: location(1), mask: undefined, voxelwise, shuffles: 1 });
  for (const [{ shuffles }, kind, number] of numbered(result)) {
    const what = shuffles.by === "flip" ? "sign-flips" : "permutations";
    console.log(`${countOf(shuffles)} ${what} required for exhaustive test of ${kind[0]}-test ${number}`);
  }
}
