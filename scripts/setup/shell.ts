/** Runs the programs of the build. */
import { spawnSync } from "node:child_process";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";

/** A failure that needs no stack trace. */
export class SetupError extends Error {}

export type Environment = Record<string, string | undefined>;

interface RunOptions {
  env?: Environment;
  cwd?: string;
  /** Keep the program's stdout. Otherwise it joins stderr, so that `npm pack --json` stays readable. */
  output?: boolean;
}

/** Tools that outlive a checkout. */
export const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "voxstat");

export function say(step: string): void {
  console.error(`• ${step}`);
}

export function pathWith(...folders: string[]): string {
  return [...folders, process.env.PATH].join(delimiter);
}

export function run(program: string, args: string[], { env, cwd, output }: RunOptions = {}): void {
  const stdio = ["ignore", output ? 1 : 2, 2] as const;
  const { status, error } = spawnSync(program, args, { cwd, env: { ...process.env, ...env }, stdio: [...stdio] });
  if (status !== 0)
    throw new SetupError(`Failed: ${[program, ...args].join(" ")}${error ? ` (${error.message})` : ""}`);
}

/** What a program prints, or undefined if it is missing or fails. */
export function ask(program: string, args: string[], env?: Environment): string | undefined {
  const { status, stdout } = spawnSync(program, args, {
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: 1 << 26,
  });
  return status === 0 ? stdout.trim() : undefined;
}

const NODE_TOOLS = {
  biome: "@biomejs/biome/bin/biome",
  napi: "@napi-rs/cli/dist/cli.js",
  tsc: "typescript/bin/tsc",
  tsdown: "tsdown/dist/run.mjs",
  vitest: "vitest/vitest.mjs",
  "wasm-opt": "binaryen/bin/wasm-opt",
};

export function nodeTool(tool: keyof typeof NODE_TOOLS): string {
  return resolve("node_modules", NODE_TOOLS[tool]);
}

export function runNodeTool(tool: keyof typeof NODE_TOOLS, args: string[], options?: RunOptions): void {
  run(process.execPath, [nodeTool(tool), ...args], options);
}

export function runScript(script: string, args: string[]): void {
  run(process.execPath, ["--import", "tsx", script, ...args], { output: true });
}
