/** The options that every analysis takes, beside its own. */
import type { OptionSchema, OptionsSchema } from "./schema.ts";

export type Backend = "native" | "wasm";

export interface Progress {
  stage: "reading" | "computing";
  /** Of `total`: maps while reading, and units of work, such as shuffles, while computing. */
  done: number;
  total: number;
  /** For this stage, once there is enough to go by. */
  secondsLeft?: number;
}

export interface RunOptions {
  /** How many threads or workers to use. The result does not depend on it. Default: one per core. */
  threads?: number;
  /** Default: `native` where it loads, else `wasm`. */
  backend?: Backend;
  /** The most to use, in bytes or as text such as `2GB`. Larger data go through a scratch file. Default: what is free. */
  memory?: number | string;
  /** A folder in which progress is saved every 20 s and on cancellation. */
  checkpoint?: string;
  /** Carry on from the progress that was saved in `checkpoint`, if there is any. */
  resume?: boolean;
  /** Cancels the analysis, which then rejects with the code `CANCELLED`. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export const RUN_OPTIONS: Record<"threads" | "backend" | "memory" | "checkpoint" | "resume", OptionSchema> = {
  threads: {
    "x-group": "Running",
    type: "integer",
    minimum: 1,
    maximum: 1024,
    description: "How many threads to use. Default: one per core.",
  },
  backend: { type: "string", enum: ["native", "wasm"], description: "Default: native where it loads, else wasm." },
  memory: {
    type: "string",
    description: "The most to use, such as 2GB. Larger data go through a scratch file. Default: what is free.",
  },
  checkpoint: { type: "string", description: "Where to save progress. Default: the result's folder." },
  resume: { type: "boolean", description: "Carry on from saved progress, if there is any." },
};

export function allOptions(schema: OptionsSchema): OptionsSchema {
  return { ...schema, properties: { ...schema.properties, ...RUN_OPTIONS } };
}

/** Adds the time left, judged from the pace since the stage's first report. */
export function progressReporter(
  onProgress: RunOptions["onProgress"],
  stage: Progress["stage"],
): (done: number, total: number) => void {
  let first: { done: number; time: number } | undefined;
  let last = -1;
  return (done, total) => {
    if (done === last) return;
    last = done;
    first ??= { done, time: performance.now() };
    const pace = (performance.now() - first.time) / 1000 / (done - first.done);
    onProgress?.({ stage, done, total, ...(done > first.done && { secondsLeft: pace * (total - done) }) });
  };
}
