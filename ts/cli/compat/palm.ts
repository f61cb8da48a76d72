/** `voxstat palm`. */
import { host } from "#host";
import { readText } from "../../io/text.ts";
import { Arguments } from "./arguments.ts";
import { planCalls } from "./palm-designs.ts";
import { PalmFiles } from "./palm-files.ts";
import { PALM_FLAGS, PALM_WORDING } from "./palm-flags.ts";
import { sharedOptions } from "./palm-options.ts";
import { Session } from "./session.ts";

export async function palm(words: string[], signal?: AbortSignal): Promise<void> {
  const given = new Arguments("palm", PALM_FLAGS, await withConfiguration(words));
  const session = new Session(given, PALM_WORDING, given.has("-quiet"), signal);
  const shared = sharedOptions(given);
  const plan = await planCalls(given);
  const files = new PalmFiles(given, plan);
  if (given.has("-corrmod") && !shared.acrossInputs) session.warn("-corrmod has no effect with only one -i.");
  await session.write(given.text("-o") ?? "palm", async () => {
    const outputs = [];
    for (const call of plan.calls)
      outputs.push(...files.of(call, await session.analyse({ ...shared, ...call.options })));
    return outputs;
  });
}

/** A first word that is no flag names a file of flags. There, a word that starts with `#` or `%` begins a comment. */
async function withConfiguration([first = "", ...rest]: string[]): Promise<string[]> {
  if (first.startsWith("-")) return [first, ...rest];
  const text = await readText(await host.openPath(first));
  const tokens = Array.from(
    text.matchAll(/[#%].*|"(.*?)"|'(.*?)'|(\S+)/g),
    (match) => match[1] ?? match[2] ?? match[3],
  );
  return [...tokens.filter((token) => token !== undefined), ...rest];
}
