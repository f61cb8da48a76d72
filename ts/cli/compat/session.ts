/** One run of a stand-in command: calls the SDK, speaks in the tool's flags, and writes the files. */
import { basename, dirname, join } from "node:path";
import { host } from "#host";
import { permutationGlm } from "../../analyses/permutation/permutation-glm.ts";
import { stopIfCancelled, VoxstatError } from "../../errors.ts";
import type { PermutationGlmOptions, PermutationGlmResult } from "../../generated/types.ts";
import type { OutputFile } from "../../host/host.ts";
import { printable } from "../../report/plain-text.ts";
import type { RunOptions } from "../../runtime/run-options.ts";
import { progressLine } from "../progress.ts";
import type { Arguments } from "./arguments.ts";

/** An output that is encoded only when it is written. Its name lacks the prefix. */
export type Output = () => OutputFile | Promise<OutputFile>;

/** Phrases of the SDK's messages, and what they become. Earlier ones are replaced first. */
export type Wording = Record<string, string>;

export class Session {
  private readonly warned = new Set<string>();
  private readonly running: RunOptions;

  constructor(
    given: Pick<Arguments<"--threads" | "--backend">, "number" | "choice" | "idle">,
    private readonly wording: Wording,
    private readonly isQuiet: boolean,
    private readonly signal?: AbortSignal,
  ) {
    const backend = given.choice("--backend", { native: "native", wasm: "wasm" } as const);
    this.running = { threads: given.number("--threads"), backend, signal };
    for (const message of given.idle()) this.warn(message);
  }

  private reworded(message: string): string {
    return Object.entries(this.wording).reduce((text, [from, to]) => text.replaceAll(from, to), message);
  }

  warn(message: string): void {
    if (!this.warned.has(message)) console.error(printable(`warning: ${this.reworded(message)}`));
    this.warned.add(message);
  }

  /** Leaves the result's warnings to the caller. */
  async run<Options, Result>(analyse: (options: Options) => Promise<Result>, options: Options): Promise<Result> {
    const progress = progressLine();
    try {
      return await analyse({
        ...options,
        ...this.running,
        onProgress: this.isQuiet ? undefined : progress.show,
      });
    } catch (error) {
      throw error instanceof VoxstatError ? new VoxstatError(error.code, this.reworded(error.message)) : error;
    } finally {
      progress.clear();
    }
  }

  compute(options: PermutationGlmOptions): Promise<PermutationGlmResult> {
    return this.run(permutationGlm, options);
  }

  async analyse(options: PermutationGlmOptions): Promise<PermutationGlmResult> {
    const result = await this.compute(options);
    for (const { message } of result.warnings) this.warn(message);
    return result;
  }

  write(prefix: string, work: () => Promise<Output[]>): Promise<void> {
    // The underscore keeps a prefix that ends in a slash inside its folder.
    return this.writeInto(dirname(`${prefix}_`), basename(`${prefix}_`), work);
  }

  /** Puts the files of `work` in place together. A folder that cannot take them is refused before the work. */
  async writeInto(path: string, start: string, work: () => Promise<Output[]>): Promise<void> {
    const { signal } = this;
    await host.folder(path).prepare();
    const outputs = await work();
    async function* files(): AsyncGenerator<OutputFile> {
      for (const output of outputs) {
        const { name, bytes } = await output();
        yield { name: start + name, bytes };
        stopIfCancelled(signal);
      }
    }
    await host.folder(path).commit(files());
    if (!this.isQuiet) console.log(printable(`Wrote ${outputs.length} files: ${join(path, `${start}*`)}`));
  }
}
