/** Progress on stderr: one line that is redrawn on a terminal, and a line now and then in a log. */
import { describeProgress } from "../report/progress.ts";
import type { Progress } from "../runtime/run-options.ts";

export function progressLine(): { show(progress: Progress): void; clear(): void } {
  const { isTTY } = process.stderr;
  const clear = (): void => void (isTTY && process.stderr.write("\r\x1b[K"));
  const began = performance.now();
  let [shownAt, shownStage] = [0, ""];
  return {
    clear,
    show(progress) {
      const { stage } = progress;
      const now = performance.now();
      // A log gets fewer lines the longer the job runs.
      const pause = isTTY ? 100 : Math.min(60_000, Math.max(1000, (now - began) / 4));
      if (stage === shownStage && now - shownAt < pause) return;
      [shownAt, shownStage] = [now, stage];
      const text = describeProgress(progress);
      clear();
      process.stderr.write(isTTY ? text : `${text}\n`);
    },
  };
}

/** Shows the progress of `work`, unless `quiet`. */
export function withProgress<T>(
  quiet: boolean | undefined,
  work: (onProgress?: (progress: Progress) => void) => Promise<T>,
): Promise<T> {
  const { show, clear } = progressLine();
  return work(quiet ? undefined : show).finally(clear);
}
