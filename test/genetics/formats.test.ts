import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gwas, mergeShards } from "voxstat";
import { expectClose, ROOT } from "../support/environment.ts";
import { column } from "../support/scans.ts";

test("a scan's shards of format 1 merge into the rows and the summary of a whole run", async () => {
  const folder = join(ROOT, "test/fixtures/formats/scan-shards-1");
  const [, header] = readFileSync(join(folder, "shard-1-of-2.voxstat"), "latin1").split("\n");
  const [merged, whole] = await Promise.all([mergeShards(folder), gwas(JSON.parse(header).origin.given)]);
  expectClose(column(merged.variants, "beta"), column(whole.variants, "beta"), 1e-7);
  expectClose([merged.inflation], [whole.inflation], 1e-3);
  expect(column(merged.scan.loci, "position")).toEqual([2]);
});
