import { describe, expect, test } from "vitest";
import { compileNetwork, networkInfer, restoreNetwork } from "voxstat";
import { CLINIC } from "../../examples/networks.ts";
import oracle from "../fixtures/separation.json";
import { range, sum } from "../support/algebra.ts";
import { BACKENDS, expectClose, expectRefusal, scratchFolders } from "../support/environment.ts";
import { enumerate, flat, randomNetwork, shareOf, weightOf } from "../support/networks.ts";

const folder = scratchFolders();
const exactMarginals = (network, all) =>
  network.variables.flatMap(({ name, states }) => states.map((state) => shareOf(all, { [name]: state })));
const lnTotal = (all) => Math.log(sum(all.map(({ weight }) => weight)));
const BINARY = ["a", "b"];

describe.each(BACKENDS)("on %s", (backend) => {
  test.each(range(backend === "wasm" ? 4 : 20))("random model %i agrees with enumeration", async (seed) => {
    const network = randomNetwork(seed, seed === 2 ? 14 : 8, { directed: seed % 2 === 0, links: seed === 2 ? 9 : 3 });
    const likelihoods = {
      v2: Object.fromEntries(
        network.variables.find(({ name }) => name === "v2").states.map((state, i) => [state, 0.5 + i]),
      ),
    };
    const model = await compileNetwork({ network, backend });
    for (const known of [{}, { evidence: { v1: "s0", v6: "s0" }, likelihoods }, { evidence: { v7: "s0" } }]) {
      const all = enumerate(network, known.evidence, known.likelihoods);
      const [expected, best] = [exactMarginals(network, all), Math.max(...all.map(({ weight }) => weight))];
      const once = await networkInfer({ network, ...known, joint: ["v5", "v0", "v7"], mostProbable: true, backend });
      for (const marginals of [once.marginals, await model.marginals(known)])
        expectClose(flat(marginals), expected, 1e-12);
      const { states, logProbability } = await model.mostProbable(known);
      const found = [states, once.mostProbable].map(
        (own) => all.find((one) => Object.keys(own).every((name) => own[name] === one.states[name])).weight,
      );
      expectClose([...found.map(Math.log), logProbability, once.logMostProbable], Array(4).fill(Math.log(best)), 1e-12);
      expectClose([once.logEvidence, await model.logEvidence(known)], [lnTotal(all), lnTotal(all)], 1e-12);
      for (const { rows } of [once.joint, await model.joint(["v5", "v0", "v7"], known)])
        expectClose(
          rows.map(({ probability }) => probability),
          rows.map(({ probability, ...own }) => shareOf(all, own)),
          1e-12,
        );
      for (const { v3 } of [
        (await networkInfer({ network, ...known, variables: "v3", backend })).marginals,
        await model.marginals({ ...known, variables: "v3" }),
      ])
        expectClose(Object.values(v3), Object.values(once.marginals.v3), 1e-12);
    }
    await model.dispose();
  });

  test("a batch answers each case as a single question would", async () => {
    const model = await compileNetwork({ network: CLINIC, backend });
    const cases = (await model.sample(21)).rows.map((row, i) =>
      Object.fromEntries(Object.entries(row).filter((_, j) => (i + j) % 3 === 0)),
    );
    const batch = await model.batch(cases, { mostProbable: true });
    const once = await networkInfer({ network: CLINIC, cases, backend });
    for (const [i, evidence] of cases.entries()) {
      const expected = flat(await model.marginals({ evidence }));
      expectClose(batch.marginals.values.subarray(13 * i, 13 * (i + 1)), expected, 1e-14);
      expectClose(Object.values(once.cases.rows[i]), [await model.logEvidence({ evidence }), ...expected], 1e-14);
      expect(batch.mostProbable.rows[i]).toEqual((await model.mostProbable({ evidence })).states);
    }
  });

  test("a model outlives refusals and cancellation, and can be saved", async () => {
    const network = { variables: [{ name: "kind", states: ["table", "image"], table: [1, 0] }, ...CLINIC.variables] };
    const model = await compileNetwork({ network, backend, beta: 2 });
    const before = await model.marginals();
    await expectRefusal(model.marginals({ evidence: "kind=image" }), "IMPOSSIBLE_EVIDENCE", /probability 0/);
    await expectRefusal(model.batch([{ kind: "table" }, { kind: "image" }]), "IMPOSSIBLE_EVIDENCE", /Case 2/);
    await expectRefusal(model.marginals({ evidence: { pet: "postive" } }), "INVALID_OPTION", /positive, negative/);
    await expectRefusal(model.marginals({ evidense: {} }), "INVALID_OPTION", /"evidence"/);
    await expectRefusal(
      model.sample(5e6, { evidence: "pet=positive", signal: AbortSignal.timeout(5) }),
      "CANCELLED",
      /cancelled/,
    );
    expect(await model.marginals()).toEqual(before);
    const path = folder();
    await model.save(path);
    await model.dispose();
    await expectRefusal(model.marginals(), "INVALID_OPTION", /disposed/);
    expect(await (await restoreNetwork(path, { backend })).marginals()).toEqual(before);
    const squared = enumerate(network).map((own) => ({ ...own, weight: own.weight ** 2 }));
    expectClose(flat(before), exactMarginals(network, squared), 1e-12);
  });
});

test.each([{}, { memory: "poor" }])("samples given %j have the right frequencies", async (evidence) => {
  const [{ samples }, all] = [
    await networkInfer({ network: CLINIC, evidence, samples: 40_000 }),
    enumerate(CLINIC, evidence).filter(({ weight }) => weight > 0),
  ];
  const counts = new Map();
  for (const row of samples.rows)
    counts.set(Object.values(row).join(), 1 + (counts.get(Object.values(row).join()) ?? 0));
  const chiSquare = sum(
    all
      .map(({ states }) => [counts.get(Object.values(states).join()) ?? 0, 40_000 * shareOf(all, states)])
      .map(([seen, due]) => (seen - due) ** 2 / due),
  );
  expect(chiSquare).toBeLessThan(all.length + 4 * Math.sqrt(2 * all.length));
});

test("d-separation is networkx's, and extends to deterministic variables and undirected graphs", async () => {
  const variables = oracle.parents.map((parents, i) => ({
    name: `${i}`,
    states: BINARY,
    parents: parents.map(String),
    table: range(2 ** parents.length).map(() => [0.5, 0.5]),
  }));
  const model = await compileNetwork({ network: { variables } });
  const answers = await Promise.all(
    oracle.questions.map((text) => text.split(" ")).map(([a, b, ...given]) => model.separated(a, b, given)),
  );
  expect(answers.map(Number)).toEqual(oracle.answers);
  const child = (name, parent, p) => ({ name, states: BINARY, parents: [parent], table: [p, 1 - p, 1 - p, p] });
  const network = {
    variables: [
      { name: "x", states: BINARY, table: [0.5, 0.5] },
      child("copy", "x", 1),
      child("y", "copy", 0.8),
      child("z", "copy", 0.7),
    ],
  };
  const ask = async (deterministic) =>
    (await networkInfer({ network, separated: "y", from: "z", evidence: "x=a", deterministic })).separated;
  expect([await ask(false), await ask(true)]).toEqual([false, true]);
  const chain = await compileNetwork({
    network: {
      variables: network.variables.map(({ name, states }) => ({ name, states })),
      factors: [
        ["x", "y"],
        ["y", "z"],
      ].map((variables) => ({ variables, values: [2, 1, 1, 2] })),
    },
  });
  expect([await chain.separated("x", "z"), await chain.separated("x", "z", "y"), await chain.blanket("y")]).toEqual([
    false,
    true,
    ["x", "z"],
  ]);
  expect((await networkInfer({ network: CLINIC, blanket: "vascular" })).blanket).toEqual(["age", "amyloid", "memory"]);
});

test.each(range(6))(
  "loopy propagation is exact on forest %i, and mean field a bound at its fixed point",
  async (seed) => {
    const [forest, network, evidence] = [
      randomNetwork(seed, 7, { directed: seed % 2 === 0, links: 1 }),
      randomNetwork(seed, 7, { directed: seed % 2 === 0 }),
      { v6: "s0" },
    ];
    const [loopy, all] = [
      await networkInfer({ network: forest, evidence, method: "loopy", sweepTolerance: 1e-13 }),
      enumerate(forest, evidence),
    ];
    expectClose([...flat(loopy.marginals), loopy.logEvidence], [...exactMarginals(forest, all), lnTotal(all)], 1e-10);
    const { marginals, logEvidence, converged } = await networkInfer({
      network,
      evidence,
      method: "meanField",
      annealing: 3,
    });
    const q = (states) =>
      Object.entries(states).reduce((product, [name, state]) => product * marginals[name][state], 1);
    const every = enumerate(network, evidence);
    const used = every.filter(({ states }) => q(states) > 0);
    expectClose(
      [logEvidence],
      [sum(used.map(({ states, weight }) => q(states) * Math.log(weight / q(states))))],
      1e-10,
    );
    expect([converged, logEvidence <= lnTotal(every) + 1e-12]).toEqual([true, true]);
    const logs = Object.entries(marginals.v2)
      .filter(([, p]) => p > 0)
      .map(
        ([state, p]) =>
          sum(
            used
              .filter(({ states }) => states.v2 === state)
              .map(({ states, weight }) => (q(states) / p) * Math.log(weight)),
          ) - Math.log(p),
      );
    expectClose(
      logs,
      logs.map(() => logs[0]),
      1e-8,
    );
  },
);

test("the linear response is the slope of the mean-field marginals", async () => {
  const options = { network: CLINIC, evidence: "memory=poor", method: "meanField", sweepTolerance: 1e-14 };
  const { joint, marginals } = await networkInfer({ ...options, joint: ["amyloid", "age"] });
  const pushed = async (step) =>
    (await networkInfer({ ...options, likelihoods: { amyloid: [Math.exp(step), 1] } })).marginals.age.under70;
  expectClose(
    [joint.rows[0].probability - marginals.amyloid.yes * marginals.age.under70],
    [((await pushed(1e-5)) - (await pushed(-1e-5))) / 2e-5],
    1e-7,
  );
});

test("a chain of 100,000 variables and a star of 5,000 neither overflow nor underflow", async () => {
  const linked = (count, parentOf) =>
    range(count).map((i) => ({
      name: `${i}`,
      states: BINARY,
      ...(i ? { parents: [`${parentOf(i)}`], table: [0.9, 0.1, 0.1, 0.9] } : { table: [0.5, 0.5] }),
    }));
  const alternating = (count) =>
    Object.fromEntries(
      range(count)
        .slice(1)
        .map((i) => [i, BINARY[i % 2]]),
    );
  const chain = await compileNetwork({ network: { variables: linked(100_000, (i) => i - 1) } });
  expect(chain.tree).toEqual({ cliques: 99_999, width: 1, entries: 399_996 });
  expectClose(
    [await chain.logEvidence({ evidence: alternating(100_000) })],
    [Math.log(0.5) + 99_998 * Math.log(0.1)],
    1e-11,
  );
  const star = await networkInfer({ network: { variables: linked(5000, () => 0) }, evidence: alternating(5000) });
  expectClose([star.marginals[0].b, star.logEvidence], [0.9, Math.log(0.5) + 2499 * Math.log(0.09)], 1e-9);
});

test("a graph that is too dense is refused at once, and the approximations take it", async () => {
  const variables = range(60).map((i) => ({ name: `${i}`, states: BINARY }));
  const factors = range(60).flatMap((i) =>
    range(i).map((j) => ({ variables: [`${i}`, `${j}`], values: [1.01, 1, 1, 1.01] })),
  );
  const network = { variables, factors };
  await expectRefusal(networkInfer({ network }), "OUT_OF_MEMORY", /needs over .* GB.*meanField or loopy/);
  const { logEvidence, marginals } = await networkInfer({ network, method: "loopy" });
  expect(marginals[7].a).toBeCloseTo(0.5, 8);
  expect(logEvidence).toBeGreaterThan(Math.log(weightOf(network, Object.fromEntries(range(60).map((i) => [i, "a"])))));
});
