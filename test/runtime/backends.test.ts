import { describe, expect, test } from "vitest";
import { permutationGlm } from "voxstat";
import { PLANTED_MM, simulateStudy } from "../../examples/study.ts";
import { range } from "../support/algebra.ts";
import { bits } from "../support/bits.ts";
import { BACKENDS, expectClose, expectRefusal } from "../support/environment.ts";

const study = await simulateStudy();
const model = {
  design: range(20).map((i) => [1, Math.sin(i)]),
  contrasts: [
    [1, 0],
    [0, 1],
  ],
  fTests: [1, 1],
};
const options = {
  ...study,
  ...model,
  tail: "both",
  tfce: true,
  clusterThreshold: 3,
  shuffles: 130,
  saveShuffles: true,
};
const run = async (more) => (await permutationGlm({ ...options, ...more })).contrasts;

test("native and WASM run the same shuffles and agree", async () => {
  const [native, wasm] = [await run({ backend: "native" }), await run({ backend: "wasm" })];
  for (const [i, own] of native.entries()) {
    expect(bits([wasm[i].shuffles.rows, wasm[i].pointwise.p])).toBe(bits([own.shuffles.rows, own.pointwise.p]));
    expectClose(wasm[i].statistic.data, own.statistic.data, 1e-6);
    for (const name of ["pointwise", "tfce", "clusterExtent", "clusterMass"])
      expectClose(wasm[i][name].nullMaxima, own[name].nullMaxima, 1e-5);
  }
});

test("the planted effects are found where they are", async () => {
  const [{ clusters }] = (await permutationGlm({ ...study, oneSample: true, tfce: true, shuffles: 500 })).contrasts;
  for (const [px, py, pz] of PLANTED_MM) {
    expect(
      Math.min(...clusters.rows.slice(0, 2).map(({ x, y, z }) => Math.hypot(x - px, y - py, z - pz))),
    ).toBeLessThan(15);
  }
});

describe.each(BACKENDS)("%s", (backend) => {
  test("gives the same bits on 1, 2 and 3 threads", async () => {
    const results = new Set();
    for (const threads of [1, 2, 3]) results.add(bits(await run({ backend, threads })));
    expect(results.size).toBe(1);
  });

  test("reports progress that only grows and reaches the end", async () => {
    const reports = [];
    await run({ backend, onProgress: (progress) => reports.push(progress) });
    const done = reports.filter(({ stage }) => stage === "computing").map((progress) => progress.done);
    expect(done).toEqual(done.toSorted((a, b) => a - b));
    expect([reports[0].stage, reports.at(-1)]).toMatchObject(["reading", { done: 130, total: 130, secondsLeft: 0 }]);
  });

  test.each(["reading", "computing"])("is cancelled while %s, and works afterwards", async (when) => {
    const controller = new AbortController();
    const onProgress = ({ stage, done }) => stage === when && done > 0 && controller.abort();
    const endless = { backend, shuffles: 1e6, saveShuffles: false, shuffleBy: "both", signal: controller.signal };
    await expectRefusal(run({ ...endless, onProgress }), "CANCELLED", /cancelled/);
    await expectRefusal(run(endless), "CANCELLED", /cancelled/);
    expect(await run({ backend, shuffles: 2 })).toHaveLength(3);
  });

  test("stops when onProgress throws", async () => {
    const onProgress = ({ stage, done }) => {
      if (stage === "computing" && done > 0) throw new Error("from the caller");
    };
    await expect(run({ backend, shuffles: 1e6, saveShuffles: false, shuffleBy: "both", onProgress })).rejects.toThrow(
      "from the caller",
    );
  });
});
