/** Progress on stderr: one line that is redrawn on a terminal, and a line now and then in a log. */
import type { Progress } from "../runtime/run-options.ts";

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function progressLine(): { show(progress: Progress): void; clear(): void } {
  const { isTTY } = process.stderr;
  const clear = (): void => void (isTTY && process.stderr.write("\r\x1b[K"));
  const began = performance.now();
  let [shownAt, shownStage] = [0, ""];
  return {
    clear,
    show({ stage, done, total, secondsLeft }) {
      const now = performance.now();
      // A log gets fewer lines the longer the job runs.
      const pause = isTTY ? 100 : Math.min(60_000, Math.max(1000, (now - began) / 4));
      if (stage === shownStage && now - shownAt < pause) return;
      [shownAt, shownStage] = [now, stage];
      const left = secondsLeft === undefined || done === total ? "" : `, ${duration(secondsLeft)} left`;
      const text = `${stage === "reading" ? "Reading" : "Computing"}: ${done} of ${total} (${Math.floor((100 * done) / total)}%)${left}`;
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
