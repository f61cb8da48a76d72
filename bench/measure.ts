/** Timing, shared by the benchmarks. */
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { Bench } from "tinybench";
import { type PermutationGlmOptions, permutationGlm } from "voxstat";
import { SetupError } from "../scripts/setup/shell.ts";

export function referenceData(...path: string[]): string {
  if (!process.env.VOXSTAT_REFERENCE_DATA)
    throw new SetupError("Set VOXSTAT_REFERENCE_DATA to the folder of reference data.");
  return resolve(process.env.VOXSTAT_REFERENCE_DATA, ...path);
}

/**
 * The least of several measurements of each case, in ms. The cases take turns, so that a busy spell on a shared
 * machine falls on all of them.
 */
export async function best<Name extends string>(
  cases: Record<Name, () => Promise<number> | number>,
  rounds = 5,
): Promise<Record<Name, number>> {
  const least: Record<string, number> = {};
  for (let round = 0; round < rounds; round++) {
    const bench = new Bench({ iterations: 1, time: 0, warmup: false, throws: true });
    for (const [name, measure] of Object.entries<() => Promise<number> | number>(cases)) {
      bench.add(name, async () => ({ overriddenDuration: await measure() }), { async: true });
    }
    for (const { name, result } of await bench.run()) {
      if (result.state === "completed") least[name] = Math.min(least[name] ?? Infinity, result.latency.min);
    }
  }
  return least;
}

/** In ms: the time before the first shuffle, and that per shuffle. CPU time on one thread, elapsed time on several. */
export async function timeStages(options: PermutationGlmOptions): Promise<{ setUp: number; perShuffle: number }> {
  const { threads = 1 } = options;
  const now = (): number =>
    threads > 1 ? performance.now() : (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  const [began, times] = [now(), [] as number[]];
  const { shuffles } = await permutationGlm({
    ...options,
    threads,
    onProgress: ({ stage }) => stage === "computing" && times.push(now()),
  });
  return { setUp: times[0] - began, perShuffle: (times[times.length - 1] - times[0]) / shuffles.run };
}

export const perShuffle = async (options: PermutationGlmOptions): Promise<number> =>
  (await timeStages(options)).perShuffle;

/** Elapsed seconds and peak resident megabytes of one run of the command. */
export function wholeCommand(args: string[]): { seconds: number; megabytes: number } {
  // Linux counts the parent's memory into a child's maxRSS, but not into its VmHWM.
  const peak = String.raw`existsSync(status) ? /VmHWM:\s*(\d+)/.exec(readFileSync(status, "utf8"))[1] : process.resourceUsage().maxRSS`;
  const script = `import { existsSync, readFileSync } from "node:fs"; const status = "/proc/self/status"; process.on("exit", () => console.log(${peak}))`;
  const report = `data:text/javascript,${encodeURIComponent(script)}`;
  const began = performance.now();
  const output = execFileSync(process.execPath, ["--import", report, "dist/cli.js", ...args, "--quiet"], {
    encoding: "utf8",
  });
  return {
    seconds: (performance.now() - began) / 1000,
    megabytes: (Number(output.trim().split("\n").at(-1)) * 1024) / 1e6,
  };
}

export const figure = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 4 });

export const verdict = (isMet: boolean): string => (isMet ? "met" : "**missed**");

/** Rows of a table of what was measured and its target. */
export const atMost = (what: string, value: number, unit: string, limit: number): string[] => [
  what,
  `${figure(value)}${unit}`,
  `at most ${figure(limit)}: ${verdict(value <= limit)}`,
];
export const atLeast = (what: string, value: number, unit: string, limit: number): string[] => [
  what,
  `${figure(value)}${unit}`,
  `at least ${limit}: ${verdict(value >= limit)}`,
];
