/** Runs all of an analysis in this process. */
import { host } from "#host";
import type { AnyResult } from "../io/result/summary.ts";
import type { Analysis } from "./analysis.ts";
import { checkedCall, withJob } from "./job.ts";
import type { RunOptions } from "./run-options.ts";
import { ProgressFile } from "./saved/progress.ts";

/** Saved progress is removed only once `deliver` has stored the result. */
export async function runWhole<Options extends RunOptions, Result extends AnyResult>(
  analysis: Analysis<Options, Result>,
  given: Options,
  deliver?: (result: Result) => Promise<void>,
): Promise<Result> {
  const { checkpoint, resume } = checkedCall(analysis, given).run;
  const progress = checkpoint ? new ProgressFile(host.folder(checkpoint)) : undefined;
  await progress?.open({ resume });
  const result = await withJob(analysis, given, async (job) => {
    await (progress?.work(job) ?? job.crew.work());
    if (deliver) job.rows?.leaveInFile();
    return job.finish();
  });
  await deliver?.(result);
  await progress?.remove();
  return result;
}
