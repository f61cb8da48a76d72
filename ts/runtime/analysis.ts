/** What an analysis is to the runtime, and a whole run of one. */
import { host } from "#host";
import type { EngineMap } from "../data/layout.ts";
import type { Inputs } from "../io/inputs.ts";
import type { AnyResult } from "../io/result/summary.ts";
import type { Presentation } from "../report/presentation.ts";
import type { Answerer } from "./crew.ts";
import type { RunOptions } from "./run-options.ts";
import type { OptionsSchema } from "./schema.ts";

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
  /** This and `present` should import their code lazily. */
  load(options: Options, inputs: Inputs): Promise<Loaded<Result>>;
  /** What its report and summary show. */
  present(result: Result): Promise<Presentation>;
}

/** Saved progress is removed only once `deliver` has stored the result. */
export async function runAnalysis<Options extends RunOptions, Result extends AnyResult>(
  analysis: Analysis<Options, Result>,
  given: Options,
  deliver?: (result: Result) => Promise<void>,
): Promise<Result> {
  const { checkedCall, withJob } = await import("./job.ts");
  const { checkpoint, resume } = checkedCall(analysis, given).run;
  const progress = checkpoint
    ? new (await import("./saved/progress.ts")).ProgressFile(host.folder(checkpoint))
    : undefined;
  await progress?.open({ resume });
  const result = await withJob(analysis, given, async (job) => {
    await (progress?.work(job) ?? job.crew.work());
    return job.finish();
  });
  await deliver?.(result);
  await progress?.remove();
  return result;
}
