/** Runs any analysis: check the options, read the inputs, compute, and lay out the result. */
import { host } from "#host";
import { version } from "../../package.json";
import type { EngineMap } from "../data/layout.ts";
import { cancellation, stopIfCancelled, VoxstatError, type Warning } from "../errors.ts";
import { Inputs } from "../io/inputs.ts";
import type { AnyResult } from "../io/result/summary.ts";
import type { Presentation } from "../report/presentation.ts";
import { decode, encode } from "./message.ts";
import { Pool, Refusal } from "./pool.ts";
import { progressReporter, RUN_OPTIONS, type RunOptions } from "./run-options.ts";
import { checkedOptions, type OptionsSchema } from "./schema.ts";
import { type Answerer, runSharded } from "./sharded.ts";

/** What the engine is given in place of files, and how its maps go back into their geometry. */
export interface Loaded<Result = AnyResult> {
  values: Record<string, unknown>;
  expand?(map: EngineMap): unknown;
  /** For a method that takes the caller's own function: evaluates it for the units that the engine asks about. */
  answer?: Answerer;
  /** Adds what the engine cannot know, such as names. */
  complete?(result: Result): Result;
}

export interface Analysis<Options = RunOptions, Result extends AnyResult = AnyResult> {
  name: string;
  schema: OptionsSchema;
  load(options: Options, inputs: Inputs): Promise<Loaded<Result>>;
  /** What its report and summary show. It should import its code lazily. */
  present(result: Result): Promise<Presentation>;
}

export function allOptions({ schema }: Pick<Analysis, "schema">): OptionsSchema {
  return { ...schema, properties: { ...schema.properties, ...RUN_OPTIONS } };
}

export async function runAnalysis<Options extends RunOptions, Result extends AnyResult>(
  analysis: Analysis<Options, Result>,
  given: Options,
): Promise<Result> {
  const began = performance.now();
  const { signal, onProgress, ...rest } = checkedCall(analysis.name, given);
  const { threads = host.cores(), backend, ...options } = checkedOptions(rest, allOptions(analysis)) as RunOptions;
  stopIfCancelled(signal);
  const inputs = new Inputs(signal, progressReporter(onProgress, "reading"));
  const pool = await Pool.open(backend, threads);

  async function compute(): Promise<Result> {
    const {
      values,
      expand,
      answer,
      complete = (result: Result) => result,
    } = await analysis.load(options as Options, inputs);
    stopIfCancelled(signal);
    const settings = Object.entries(options).filter(([name]) => !analysis.schema.properties[name]["x-kind"]);
    const message = encode({ ...Object.fromEntries(settings), ...values });
    const [reply, records] = await Promise.all([
      runSharded(pool, analysis.name, message, progressReporter(onProgress, "computing"), answer),
      inputs.records(),
    ]);
    const result = complete(decode<Result>(reply, expand));
    const run = { backend: pool.backend, threads, seconds: (performance.now() - began) / 1000 };
    const about = { analysis: analysis.name, version, options: { ...options, ...inputs.names }, inputs: records, run };
    return { ...result, warnings: distinct([...inputs.warnings(), ...result.warnings]), about };
  }

  try {
    return await untilCancelled(compute(), signal);
  } catch (error) {
    throw error instanceof Refusal ? new VoxstatError(error.code, error.message + inputs.blame(error.options)) : error;
  } finally {
    inputs.close();
    await pool.stop();
  }
}

const distinct = (warnings: Warning[]): Warning[] => [...new Map(warnings.map((one) => [one.message, one])).values()];

function checkedCall(name: string, given: RunOptions): RunOptions & Record<string, unknown> {
  const refuse = (message: string): VoxstatError => new VoxstatError("INVALID_OPTION", message);
  if (typeof given !== "object" || given === null || Array.isArray(given))
    throw refuse(`${name} takes one object of options.`);
  if (given.signal && typeof given.signal.addEventListener !== "function")
    throw refuse("`signal` must be an AbortSignal.");
  if (given.onProgress && typeof given.onProgress !== "function") throw refuse("`onProgress` must be a function.");
  return { ...given };
}

function untilCancelled<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(cancellation(signal));
    if (signal.aborted) cancel();
    signal.addEventListener("abort", cancel);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", cancel));
  });
}
