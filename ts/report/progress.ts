/** Progress in words. */
import type { Progress } from "../runtime/run-options.ts";

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function describeProgress({ stage, done, total, secondsLeft }: Progress): string {
  if (total === 0) return stage === "reading" ? "Reading…" : "Computing…";
  const left = secondsLeft === undefined || done === total ? "" : `, ${duration(secondsLeft)} left`;
  return `${stage === "reading" ? "Reading" : "Computing"}: ${Math.floor(done)} of ${total} (${Math.floor((100 * done) / total)}%)${left}`;
}
