/** The benchmarks of the permutation GLM. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { installPeers } from "../peers.ts";
import { oneSample } from "../permutation/one-sample.ts";
import { regression } from "../permutation/regression.ts";

export async function* bench(): AsyncGenerator<string> {
  installPeers(["nilearn", "tfce"], ["mrtrix3"]);
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  try {
    yield* oneSample(folder);
    yield* regression(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
