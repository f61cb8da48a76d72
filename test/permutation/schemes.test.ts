import { describe, expect, test } from "vitest";
import { permutationGlm } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { range } from "../support/algebra.ts";
import { BACKENDS, expectClose } from "../support/environment.ts";
import { expectCounts } from "../support/expect-counts.ts";
import { freedmanLane, rowsOf } from "../support/reference-glm.ts";
import { schemeMaps, selecting, welchOf } from "../support/reference-schemes.ts";
import { groups, labels, regression } from "../support/studies.ts";

const SCHEMES = ["freedmanLane", "smith", "draperStoneman", "manly", "terBraak", "stillWhite", "kennedy", "huhJhun"];
const PAIRS = range(12).map((i) => 1 + (i >> 1));
/** Two pairs and two quadruples of two fixed pairs. */
const TREE = range(12).map((i) => (i < 4 ? [-1, 1, 1 + (i >> 1), 1 + i] : [-1, 2, -1 - ((i - 4) >> 2), 1 + (i >> 1)]));
const BLOCKS = {
  within: { blocks: labels(5, 4, 3) },
  whole: { blocks: PAIRS, blockMode: "whole" },
  both: { blocks: PAIRS, blockMode: "both" },
  tree: { blocks: TREE },
};

describe.each(BACKENDS)("%s", (backend) => {
  async function expectReference(options, study = regression(1, 12, 20)) {
    const design = study.design.map(([x, z, ...rest]) => [x + 0.05 * z, z, ...rest]);
    const all = { ...study, design, shuffles: 60, saveShuffles: true, scheme: "freedmanLane", ...options };
    const [t] = (await permutationGlm({ ...all, contrasts: selecting(1, 4), tail: "both", backend })).contrasts;
    const [F] = (await permutationGlm({ ...all, contrasts: selecting(2, 4), fTests: [1, 1], fOnly: true, backend }))
      .contrasts;
    expectCounts(t, schemeMaps({ ...all, tested: 1, asF: false }, rowsOf(t.shuffles.rows)));
    expectCounts(F, schemeMaps({ ...all, tested: 2, asF: true }, rowsOf(F.shuffles.rows)));
    return [t, F];
  }

  describe.each(SCHEMES)("%s against refitting", (scheme) => {
    test.each([
      ["beckmann", "permute"],
      ["ridgway", "flip"],
      ["guttman", "permute"],
      ["guttman", "both"],
    ])("%s, %s", (partition, shuffleBy) => expectReference({ scheme, partition, shuffleBy }));

    test.skipIf(scheme === "huhJhun").each(Object.keys(BLOCKS))("blocks: %s", async (kind) => {
      for (const shuffleBy of ["permute", "flip", "both"])
        await expectReference({ scheme, shuffleBy, ...BLOCKS[kind] });
    });

    test.skipIf(scheme === "huhJhun").each([
      [labels(7, 5), { shuffleBy: "flip" }],
      [labels(4, 4, 4), { shuffleBy: "flip" }],
      [labels(7, 5), { shuffleBy: "both" }],
      [labels(4, 4, 4), { shuffleBy: "permute", blocks: labels(4, 4, 4) }],
    ])("variance groups %#", async (varianceGroups, options) => {
      const results = await expectReference({ scheme, varianceGroups, ...options });
      expect(results.map(({ type }) => type)).toEqual(["v", "G"]);
    });
  });

  test("v and G give each location its own degrees of freedom", async () => {
    const [{ data }, design, varianceGroups] = [regression(2, 15), groups(4, 6, 5), labels(4, 6, 5)];
    const contrasts = [
      [1, -1, 0],
      [0, 1, -1],
    ];
    const result = await permutationGlm({
      data,
      design,
      contrasts,
      fTests: [1, 1],
      varianceGroups,
      shuffles: 30,
      backend,
    });
    for (const { weights, type, dfMap, shuffles } of result.contrasts) {
      const welch = welchOf(design, weights, type === "G", varianceGroups);
      expectClose(
        dfMap,
        range(70).map((v) => welch(data.map((row) => row[v])).df),
        1e-9,
      );
      expect(shuffles.by).toBe("flip");
    }
  });

  test("repeated measures, whose subject columns are never multiplied", async () => {
    const { normal } = seeded(3);
    const design = range(12).map((i) => [i % 4, normal(), ...groups(4, 4, 4)[i]]);
    const [{ data }, contrasts] = [regression(3, 12), selecting(1, 5)];
    for (const shuffleBy of ["permute", "flip"]) {
      const options = { blocks: labels(4, 4, 4), shuffleBy, shuffles: 100, saveShuffles: true, backend };
      const [result] = (await permutationGlm({ data, design, contrasts, ...options })).contrasts;
      expectCounts(result, freedmanLane(data, design, contrasts, false, rowsOf(result.shuffles.rows)));
    }
  });
});

describe("blocks", () => {
  const { data, design } = regression(4, 12, 3);
  const run = async (options) =>
    (await permutationGlm({ data, design, contrasts: [1, 0, 0, 0], saveShuffles: true, shuffles: 0, ...options }))
      .shuffles;

  test.each([
    ["within", "permute", 120 * 24 * 6],
    ["within", "flip", 4096],
    ["whole", "permute", 720],
    ["whole", "flip", 64],
    ["whole", "both", 720 * 64],
    ["both", "permute", 720 * 64],
    ["tree", "permute", 2 * 2 * 2 * (2 * 2 ** 4)],
    ["tree", "flip", 16],
  ])("%s, %s: %i distinct shuffles", async (kind, shuffleBy, count) => {
    const shuffles = await run({ ...BLOCKS[kind], shuffleBy });
    expect([shuffles.possible, new Set(rowsOf(shuffles.rows).map(String)).size]).toEqual([count, count]);
  });

  test("random shuffles keep to their blocks", async () => {
    const within = rowsOf((await run({ ...BLOCKS.within, shuffles: 200 })).rows);
    const { blocks } = BLOCKS.within;
    expect(within.every((row) => row.every((source, i) => blocks[source - 1] === blocks[i]))).toBe(true);
    const whole = rowsOf((await run({ ...BLOCKS.whole, shuffleBy: "both", shuffles: 200 })).rows);
    const isWhole = (row) =>
      range(6).every((i) => Math.abs(row[2 * i]) % 2 === 1 && row[2 * i + 1] === row[2 * i] + Math.sign(row[2 * i]));
    expect(whole.every(isWhole)).toBe(true);
  });

  test("automatic variance groups are the blocks, or the positions in whole blocks", async () => {
    const v = async (options) =>
      (await permutationGlm({ data, design, contrasts: [1, 0, 0, 0], shuffles: 30, ...options })).contrasts[0]
        .pointwise;
    for (const [kind, varianceGroups] of [
      ["within", labels(5, 4, 3)],
      ["whole", range(12).map((i) => i % 2)],
    ])
      expect(await v({ ...BLOCKS[kind], varianceGroups: "auto" })).toEqual(
        await v({ ...BLOCKS[kind], varianceGroups }),
      );
  });
});
