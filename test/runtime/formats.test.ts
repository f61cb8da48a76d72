// What users stored must open in every later release. Never rewrite these fixtures: add a folder for a new format.
// The result lacks its report, which is large and never read back.
import { join } from "node:path";
import { expect, test } from "vitest";
import { mergeShards, permutationGlm, readResult, valuesOf } from "voxstat";
import { expectClose, ROOT } from "../support/environment.ts";

const at = (...path) => join(ROOT, "test/fixtures/formats", ...path);
const inputs = { data: at("data.nii"), covariates: at("covariates.csv") };
const options = {
  test: "age",
  tfce: true,
  nonstationary: true,
  minP: true,
  shuffles: 40,
  saveShuffles: true,
  backend: "wasm",
};

function expectSameInference({ contrasts: [own] }, { contrasts: [fresh] }) {
  for (const name of ["pointwise", "tfce"]) {
    expectClose(own[name].nullMaxima, fresh[name].nullMaxima, 1e-5);
    expect(valuesOf(own[name].pFwe)).toEqual(valuesOf(fresh[name].pFwe));
  }
  expect([own.pointwise.minP.nullMinima, own.shuffles, own.clusters.rows.length]).toEqual([
    fresh.pointwise.minP.nullMinima,
    fresh.shuffles,
    fresh.clusters.rows.length,
  ]);
}

test("a result folder of format 1 opens", async () => {
  const stored = await readResult(at("result-1"));
  expectSameInference(stored, await permutationGlm({ ...inputs, ...options }));
  expect(stored.design.columns).toEqual(["intercept", "age"]);
});

test("shards of format 1 merge", async () => {
  expectSameInference(await mergeShards(at("shards-1"), inputs), await permutationGlm({ ...inputs, ...options }));
});
