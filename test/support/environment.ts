import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect } from "vitest";

export const ROOT = resolve(import.meta.dirname, "../..");
export const CLI = join(ROOT, "dist/cli.js");
export const BACKENDS = ["native", "wasm"] as const;

export const noReferenceData = !process.env.VOXSTAT_REFERENCE_DATA;
export const reference = (...path) => resolve(process.env.VOXSTAT_REFERENCE_DATA ?? "", ...path);

/** Under CI a missing program fails its tests instead of skipping them. */
export const lacks = (program, ...args) => !process.env.CI && spawnSync(program, args).status !== 0;

/** Returns a function that gives a new empty folder. All are removed after the file's tests. */
export function scratchFolders() {
  const parent = mkdtempSync(join(tmpdir(), "voxstat-test-"));
  afterAll(() => rmSync(parent, { recursive: true, force: true }));
  return () => mkdtempSync(join(parent, "case-"));
}

export function voxstat(args, options = {}) {
  return spawnSync(process.execPath, [CLI, ...args], { encoding: "utf8", maxBuffer: 1 << 28, ...options });
}

/** Every element within `tolerance`, relative to the larger of `floor` and the expected value. */
export function expectClose(actual, expected, tolerance, floor = 1) {
  expect(actual.length).toBe(expected.length);
  const at = Array.from(actual).findIndex(
    (value, i) => !(Math.abs(value - expected[i]) <= tolerance * Math.max(floor, Math.abs(expected[i]))),
  );
  expect(at, `element ${at} is ${actual[at]}, not ${expected[at]}`).toBe(-1);
}

export async function expectRefusal(work, code, message) {
  const error = await work.then(
    () => undefined,
    (reason) => reason,
  );
  expect(error).toMatchObject({ name: "VoxstatError", code });
  expect(error.message).toMatch(message);
}
