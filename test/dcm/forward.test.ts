import { describe, expect, test } from "vitest";
import { simulateDcm } from "voxstat";
import { MODELS, numbersOf } from "../../bench/dcm/cohorts.ts";
import { plainForward } from "../../bench/dcm/plain-forward.ts";
import { TWO_REGIONS } from "../../examples/effective-connectivity.ts";
import { range } from "../support/algebra.ts";
import { BACKENDS, expectClose, expectRefusal, noReferenceData, reference } from "../support/environment.ts";

describe.each(BACKENDS)("%s", (backend) => {
  test.skipIf(noReferenceData).each([
    ["r2", [0, 2]],
    ["r3", [0, 4, 6]],
  ])("the forward model of %s is TAPAS's", async (name, selves) => {
    const [truth, expected] = [numbersOf(`${name}_truth.tsv`), numbersOf(`${name}_forward.tsv`)];
    const parameters = [truth[0], truth.at(-1)].map((row) =>
      row.slice(2).map((value, i) => (selves.includes(i) ? value + 0.5 : value)),
    );
    const inputs = reference("huge-reference", `${name}_inputs.tsv`);
    const { signal } = await simulateDcm({
      model: MODELS[name],
      parameters,
      inputs,
      tr: 2,
      scans: expected.length,
      backend,
    });
    const halves = [0, 1].flatMap((i) =>
      expected.flatMap((row) => row.slice(i * selves.length, (i + 1) * selves.length)),
    );
    expectClose(signal.values, halves, 1e-12);
  });

  test.each(["tapas", "spm"])("a nonlinear model follows its equations in the convention %s", async (convention) => {
    const model = {
      regions: ["a", "b"],
      connections: ["a <-> b"],
      driving: { go: ["a"] },
      modulations: { attend: ["b -> b", "a -> b"] },
      gating: { b: ["b -> a", "a -> a"] },
    };
    const values = {
      "a->a": 0.1,
      "a->b": 0.4,
      "b->a": -0.2,
      "attend:a->b": 0.3,
      "attend:b->b": -0.2,
      "go:a": 1.5,
      "b*b->a": 0.5,
      "b*a->a": -0.4,
    };
    const parameters = [{ ...values, "transit(b)": 0.1, "decay(a)": -0.1, epsilon: 0.2 }];
    const events = [
      { onset: 2, duration: 20, trial_type: "go" },
      { onset: 12, duration: 30, trial_type: "attend" },
    ];
    const { signal } = await simulateDcm({
      model,
      parameters,
      events,
      tr: 2,
      dt: 0.2,
      te: 0.03,
      scans: 30,
      convention,
      backend,
    });
    const none = [
      [0, 0],
      [0, 0],
    ];
    const plain = {
      A: [
        [0.1, -0.2],
        [0.4, 0],
      ],
      B: [
        none,
        [
          [0, 0],
          [0.3, -0.2],
        ],
      ],
      C: [
        [1.5, 0],
        [0, 0],
      ],
      D: [
        none,
        [
          [-0.4, 0.5],
          [0, 0],
        ],
      ],
      transit: [0, 0.1],
      decay: [-0.1, 0],
      epsilon: 0.2,
    };
    const inputs = range(300).map((step) => [Number(step >= 10 && step < 110), Number(step >= 60 && step < 210)]);
    expectClose(signal.values, plainForward(plain, inputs, 10, 0.2, convention === "spm", 0.03).flat(), 1e-12);
  });
});

const task = { model: TWO_REGIONS, events: "examples/events.tsv", tr: 2, scans: 160 };

test("a cohort has the stated spread and noise", async () => {
  const { truth, data, signal } = await simulateDcm({
    ...task,
    parameters: "examples/subgroups.csv",
    subjects: [100, 1],
    spread: 0.05,
    snr: 2,
  });
  const offsets = truth.rows.filter(({ cluster }) => cluster === 0).map((row) => row["occipital->temporal"] - 0.5);
  expect(Math.hypot(...offsets) / 10).toBeCloseTo(0.05, 1.7);
  const clean = data.rows.map((_, i) => signal.values[2 * i]);
  expect(Math.hypot(...clean) / Math.hypot(...data.rows.map((row, i) => row.occipital - clean[i]))).toBeCloseTo(2, 1);
});

test("unstable and unknown parameters are refused", async () => {
  await expectRefusal(
    simulateDcm({ ...task, parameters: [{ "temporal->temporal": 0.51 }] }),
    "NO_SOLUTION",
    /unstable/,
  );
  await expectRefusal(
    simulateDcm({ ...task, parameters: [{ "temporal->occipital": 1 }] }),
    "INVALID_OPTION",
    /no parameter/,
  );
});
