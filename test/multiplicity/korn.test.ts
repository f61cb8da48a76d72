import { describe, expect, test } from "vitest";
import { adjustP, stepDown } from "voxstat";
import { range } from "../support/algebra.ts";
import { BACKENDS, expectClose } from "../support/environment.ts";
import { cellsOf, flips, korn, STATISTICS, sample, share, strongestFirst } from "../support/reference-step-down.ts";
import { labels } from "../support/studies.ts";

const study = (seed, variables = 10) => {
  const data = sample(seed, labels(0, 8), variables, 3);
  return { data, cells: cellsOf(data, flips(8), STATISTICS.mean, "upper") };
};
const atMost = (u) => [() => u, (r) => r <= u];
function ofShare(gamma) {
  const allowed = (r) => Math.floor(r * gamma + 1e-9);
  return [allowed, (r) => allowed(r) > allowed(r - 1)];
}

/** An automatic rejection has no p of its own. */
function expectAdjusted({ pStepDown, automatic, rejected }, expected) {
  expectClose(
    pStepDown.map((p, v) => (automatic[v] ? expected[v] : p)),
    expected,
    1e-12,
  );
  expect([...automatic]).toEqual([...pStepDown].map((p) => Number(Number.isNaN(p))));
  expect([...rejected]).toEqual(expected.map((p) => Number(p <= 0.05)));
}

describe.each(BACKENDS)("%s", (backend) => {
  test.each([
    [{ maxFalse: 1 }, atMost(1)],
    [{ maxFalse: 2 }, atMost(2)],
    [{ maxFalse: 3 }, atMost(3)],
    [{ maxFalseShare: 0.3 }, ofShare(0.3)],
  ])("%j equals the literal search: full, hybrid and conservative", async (goal, rule) => {
    for (const seed of [1, 2, 3]) {
      const { data, cells } = study(seed);
      const run = (more) => stepDown({ data, oneSample: true, backend, ...goal, ...more });
      expectAdjusted(await run(), korn(cells, ...rule));
      expectAdjusted(await run({ fullRanks: 6 }), korn(cells, ...rule, 6));
      expectAdjusted(await run({ conservative: true }), korn(cells, ...rule, 1));
    }
  });
});

test("with nothing false allowed, A and B are the step-down, and A* the single step", async () => {
  const run = (more) => stepDown({ data: study(4).data, oneSample: true, ...more });
  const { pStepDown, pSingleStep } = await run();
  expect([(await run({ maxFalse: 0 })).pStepDown, (await run({ maxFalseShare: 0.09 })).pStepDown]).toEqual([
    pStepDown,
    pStepDown,
  ]);
  expect((await run({ maxFalse: 0, conservative: true })).pStepDown).toEqual(pSingleStep);
});

test("among many variables the depth is found, the floor is guarded, and the weak rest get 1", async () => {
  const { data, cells } = study(5, 900);
  const options = { data, oneSample: true, maxFalseShare: 0.29 };
  const [simple, full] = [await stepDown({ ...options, conservative: true }), await stepDown(options)];
  const [order, expected, { ranks }] = [
    strongestFirst(cells[0]),
    korn(cells, ...ofShare(0.29), 1),
    simple.falseDiscoveries,
  ];
  expect([ranks > 256 && ranks < 900, expected[order[ranks - 1]] > 0.5]).toEqual([true, true]);
  expectAdjusted(
    simple,
    expected.map((p, v) => (order.indexOf(v) < ranks ? p : 1)),
  );
  expect(range(900).filter((v) => full.pStepDown[v] > simple.pStepDown[v])).toEqual([]);
});

test("a critical value is the least that keeps the error rate", async () => {
  const { data, cells } = study(6, 40);
  const { threshold, rejected, automatic } = await stepDown({ data, oneSample: true, maxFalse: 2, conservative: true });
  const beyond = (level) => share(cells, (row) => row.filter((value) => value > level).length > 2);
  expect([beyond(threshold + 1e-9) <= 0.05, beyond(threshold - 1e-9) > 0.05]).toEqual([true, true]);
  expect([...rejected]).toEqual(cells[0].map((t, v) => Number(t > threshold + 1e-9 || automatic[v])));
  const full = await stepDown({ data, oneSample: true, maxFalse: 2 });
  const passed = full.falseDiscoveries.criticalValues.rows.map(
    (row) => cells[0][strongestFirst(cells[0])[row.rank - 1]] > row.threshold + 1e-9,
  );
  expect(passed).toEqual(passed.map((_, i) => i + 1 < passed.length));
});

test("of two tied variables, B takes as automatic the one that helps most", async () => {
  // The second and third tie. With the third as automatic, 5 draws count against the second; the other way round, 9.
  const rows = [
    [9, 5, 5, 1],
    ...range(4).map(() => [0, 0, 6, 6]),
    ...range(4).map(() => [6, 0, 6, 0]),
    ...range(91).map(() => [0, 0, 0, 0]),
  ];
  for (const order of [
    [0, 1, 2, 3],
    [0, 2, 1, 3],
  ]) {
    const statistics = rows.map((row) => order.map((v) => row[v]));
    const { automatic, pStepDown } = await adjustP({ statistics, maxFalseShare: 0.5 });
    expect([automatic[order.indexOf(2)], pStepDown[order.indexOf(1)]]).toEqual([1, 0.05]);
  }
});
