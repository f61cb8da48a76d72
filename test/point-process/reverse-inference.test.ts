import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cbmr, classifyFoci, convertFoci, gammaField, reverseInference, simulateFoci, writeResult } from "voxstat";
import { seeded } from "../../examples/random.ts";
import sklearn from "../fixtures/naive-bayes.json";
import { range, sum } from "../support/algebra.ts";
import {
  BACKENDS,
  expectClose,
  expectRefusal,
  noReferenceData,
  ROOT,
  reference,
  scratchFolders,
  voxstat,
} from "../support/environment.ts";
import { toyBrain } from "../support/foci.ts";

const folder = scratchFolders();
const { mask, voxels, world, inside } = toyBrain([12, 12, 10], 4);
const CENTRES = { left: [-14, 2, 10], right: [10, 2, 10] };

/** Each has one focus anywhere and two near its side's centre, and shares a paper with the next of its side. */
function sided(seed, count) {
  const { uniform, normal } = seeded(seed);
  return range(count).flatMap((study) => {
    const side = study % 2 ? "right" : "left";
    const near = () => CENTRES[side].map((own) => own + 3 * normal());
    const foci = [world(voxels[Math.floor(voxels.length * uniform())]), near(), near()];
    return foci.map(([x, y, z]) => ({ study, x, y, z, side, paper: `${side} ${Math.floor(study / 4)}` }));
  });
}

const toy = { foci: sided(1, 32), mask, group: "side", publication: "paper", folds: 2, impact: false };
const SHORT = { draws: 40, warmup: 60, thin: 1, chains: 1 };
const probabilitiesOf = ({ probabilities }) => probabilities.rows.map(({ probability }) => probability);
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe.each(BACKENDS)("on %s", (backend) => {
  test("naive Bayes is scikit-learn's", async () => {
    const affine = range(4).map((i) => range(4).map((j) => (i === j ? (i < 3 ? 4 : 1) : 0)));
    const given = {
      foci: sklearn.foci.flatMap((own, study) => own.map(([x, y, z]) => ({ study, x, y, z, type: "abc"[study % 3] }))),
      mask: { shape: [7, 6, 5], affine, data: new Uint8Array(210).fill(1) },
      group: "type",
    };
    const run = (more) =>
      reverseInference({
        ...given,
        method: "naiveBayes",
        radius: 6,
        priors: [0.5, 0.2, 0.3],
        folds: 99,
        backend,
        ...more,
      });
    const ours = await run({});
    expectClose(probabilitiesOf(ours).map(Math.log), sklearn.all, 1e-9);
    expectClose(probabilitiesOf(await run({ minRate: 0.15 })).map(Math.log), sklearn.selected, 1e-9);
    expectClose(ours.groups[1].givenActive.data.slice(7 * (2 + 6 * 3)).slice(0, 7), sklearn.givenActive, 1e-6);
    expectClose([ours.logScore], [sum(range(24).map((i) => sklearn.all[3 * i + (i % 3)])) / 24], 1e-9);
    const reordered = await run({ levels: ["c", "a", "b"], priors: [0.3, 0.5, 0.2] });
    expect(reordered.groups.map(({ name }) => name)).toEqual(["c", "a", "b"]);
    expect(reordered.predictions.rows.map((row) => row.predicted)).toEqual(
      ours.predictions.rows.map((row) => row.predicted),
    );
  });

  test.each(["gammaField", "clusterProcess", "lgcp", "cbmr"])(
    "%s tells the sides apart, and shows where",
    async (method) => {
      const ours = await reverseInference({ ...toy, ...SHORT, method, impact: true, backend });
      expect(ours.accuracy).toBeGreaterThan(0.85);
      expect(ours.confusion.map(sum)).toEqual([16, 16]);
      expect(ours.diagnostics.rows.length).toBe(method === "cbmr" ? 0 : 2);
      const [left, right] = ours.groups.map(({ impact }) => inside(impact));
      expectClose(
        left,
        right.map((own) => -own),
        1e-6,
      );
      const at = voxels.findIndex((voxel) => Math.hypot(...world(voxel).map((own, i) => own - CENTRES.left[i])) < 4);
      expect(left[at]).toBeGreaterThan(0);
      const fresh = await classifyFoci({ model: ours, foci: sided(2, 40), group: "side", backend });
      expect(fresh.scores.balancedAccuracy).toBeGreaterThan(0.85);
    },
  );
});

test("a publication stays in one fold, and threads change nothing", async () => {
  const [one, two] = [
    await reverseInference({ ...toy, ...SHORT, folds: 4, impact: true, threads: 1 }),
    await reverseInference({ ...toy, ...SHORT, folds: 4, impact: true, threads: 2 }),
  ];
  expect({ ...one, about: 0 }).toEqual({ ...two, about: 0 });
  const folds = one.predictions.rows.map(({ fold }) => fold);
  expect(range(32).every((study) => folds[study] === folds[study ^ 2])).toBe(true);
  expect(range(4).map((fold) => folds.filter((own) => own === fold).length)).toEqual([8, 8, 8, 8]);
});

test("a fold's probabilities are those of a fit that never saw it", async () => {
  const ours = await reverseInference({ ...toy, method: "cbmr" });
  const isOut = ({ study }) => ours.predictions.rows[study].fold === 0;
  const model = await cbmr({ foci: toy.foci.filter((row) => !isOut(row)), mask, group: "side", penalize: true });
  const theirs = await classifyFoci({ model, foci: toy.foci.filter(isOut) });
  expectClose(
    probabilitiesOf(theirs),
    ours.probabilities.rows.filter(isOut).map((row) => row.probability),
    1e-4,
  );
});

test.each(BACKENDS)("importance sampling refits just where k-hat is high, on %s", async (backend) => {
  const run = (estimator) => reverseInference({ ...toy, ...SHORT, draws: 200, estimator, backend });
  const [raw, ours] = [await run("rawImportance"), await run("importance")];
  expect([raw.folds, codes(raw)]).toEqual([0, expect.arrayContaining(["OPTIMISTIC_ACCURACY"])]);
  expect(ours.predictions.rows.map(({ fold }) => Number.isInteger(fold))).toEqual(
    raw.predictions.rows.map(({ kHat }) => kHat > 0.7),
  );
  expect(ours.accuracy).toBeGreaterThan(0.85);
});

test("a study's impact is what one more focus does, and no foci are classified too", async () => {
  const model = await gammaField({ foci: toy.foci, mask, group: "side", ...SHORT });
  const [voxel, [x, y, z]] = [voxels[400], world(voxels[400])];
  const first = { x: -1, y: 4, z: 12 };
  const foci = [
    { study: "before", ...first },
    { study: "after", ...first },
    { study: "after", x, y, z },
    { study: "none", x: null, y: null, z: null },
  ];
  const ours = await classifyFoci({ model, foci, impactOf: "before", priors: [0.4, 0.6] });
  const [before, , after] = probabilitiesOf(ours);
  expect(Math.abs(ours.groups[0].impact.data[voxel] - (after - before))).toBeLessThan(0.03);
  expect(ours.predictions.rows[2].foci).toBe(0);
  const alone = await classifyFoci({ model, foci: foci.slice(3), priors: [0.4, 0.6] });
  expectClose(probabilitiesOf(alone), probabilitiesOf(ours).slice(4), 1e-12);
});

test.each(BACKENDS)("simulated studies follow the fit, on %s", async (backend) => {
  const model = await cbmr({ foci: toy.foci, mask, group: "side", penalize: true });
  const { foci } = await simulateFoci({ model, count: 1000, backend });
  expect(new Set(foci.rows.map(({ study }) => study)).size).toBe(2000);
  const expected = 1000 * sum(inside(model.groups[0].intensity).filter((_, i) => world(voxels[i])[0] < -2));
  const found = foci.rows.filter(({ group, x }) => group === "left" && x !== null && x < -2).length;
  expect(Math.abs(found - expected)).toBeLessThan(4 * Math.sqrt(expected));
});

test("the command saves a classifier that a later one uses", async () => {
  const [out, foci] = [join(folder(), "model"), join(ROOT, "examples/foci.tsv")];
  const trained = voxstat([
    "reverse-inference",
    "--foci",
    foci,
    "--group",
    "task",
    "--method",
    "naive-bayes",
    "--out",
    out,
  ]);
  expect(trained.stdout).toMatch(/Balanced/);
  const { status, stdout } = voxstat([
    "classify-foci",
    "--model",
    out,
    "--foci",
    foci,
    "--group",
    "task",
    "--json",
    "--out",
    join(out, "..", "new"),
  ]);
  expect([status, JSON.parse(stdout).result.scores.confusion.map(sum)]).toEqual([0, [40, 40]]);
});

test.each(["gammaField", "clusterProcess", "lgcp", "cbmr", "naiveBayes"])(
  "a stored %s classifier of format 1 opens",
  async (method) => {
    const at = (name) => join(ROOT, "test/fixtures/formats/classifier-1", name);
    const ours = await classifyFoci({ model: at(`${method}.zip`), foci: at("foci.tsv") });
    expectClose(probabilitiesOf(ours), JSON.parse(readFileSync(at("probabilities.json"), "utf8"))[method], 0.02);
  },
);

describe("refusals and warnings", () => {
  const quick = { ...toy, method: "naiveBayes" };

  test.each([
    [{ levels: ["left"] }, "INVALID_DATA", /two types/],
    [{ priors: [1.2, -0.2] }, "INVALID_OPTION", /negative/],
    [{ priors: [0.5, 0.6] }, "INVALID_OPTION", /sum to 1/],
    [{ priors: [1] }, "INVALID_OPTION", /left, right/],
    [{ publication: "side" }, "INVALID_DATA", /all foci of "left"/],
    [{ publication: "papers" }, "INVALID_OPTION", /no column/],
    [{ estimator: "importance" }, "INVALID_OPTION", /with draws/],
    [{ minRate: 1, radius: 1 }, "INVALID_OPTION", /Lower `minRate`/],
    [{ group: undefined }, "INVALID_OPTION", /`group` is required/],
  ])("%j", (options, code, message) => expectRefusal(reverseInference({ ...quick, ...options }), code, message));

  test("a column of publications that is not used", async () => {
    expect(codes(await reverseInference({ ...quick, publication: undefined }))).toContain("PUBLICATIONS_IGNORED");
  });

  test("a model that did not converge, or whose groups are not in the order of its levels", async () => {
    const model = await cbmr({ foci: toy.foci, mask, group: "side", levels: ["right", "left"], penalize: true });
    const ours = await classifyFoci({ model: { ...model, converged: false }, foci: toy.foci, priors: [0.2, 0.8] });
    expect(codes(ours)).toEqual(expect.arrayContaining(["MODEL_NOT_CONVERGED", "ORDER_OF_PRIORS"]));
    expect(ours.warnings.find(({ code }) => code === "ORDER_OF_PRIORS").message).toMatch("left 0.2, right 0.8");
  });

  test("a model that does not suit", async () => {
    const [model, { foci }] = [await reverseInference(quick), toy];
    const smaller = { ...mask, data: mask.data.map((own, i) => (i === voxels[0] ? 0 : own)) };
    await expectRefusal(classifyFoci({ model, foci, mask: smaller }), "SIZE_MISMATCH", /not the mask/);
    expect((await classifyFoci({ model, foci, mask })).predictions.rows.length).toBe(32);
    await expectRefusal(classifyFoci({ model, foci, group: "paper" }), "INVALID_DATA", /no type "left 0"/);
    await expectRefusal(classifyFoci({ model, foci, impact: true }), "INVALID_OPTION", /no impact maps/);
    await expectRefusal(simulateFoci({ model }), "INVALID_OPTION", /no model of foci/);
    await expectRefusal(
      classifyFoci({ model: await cbmr({ foci, mask, penalize: true }), foci }),
      "INVALID_DATA",
      /one type/,
    );
    const other = join(folder(), "other");
    await writeResult(await convertFoci({ foci }), other);
    await expectRefusal(classifyFoci({ model: other, foci }), "INVALID_DATA", /not of convertFoci/);
    const cut = { ...model, fits: model.fits.map((own) => ({ ...own, values: own.values.slice(1) })) };
    await expectRefusal(classifyFoci({ model: cut, foci }), "INVALID_DATA", /damaged/);
  });
});

test.skipIf(noReferenceData)("naive Bayes takes most emotion studies for fear", async () => {
  const ours = await reverseInference({
    foci: reference("cbma-emotion", "foci.tsv"),
    mask: reference("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz"),
    group: "emotion",
    levels: ["sad", "happy", "anger", "fear", "disgust"],
    method: "naiveBayes",
    folds: 219,
  });
  expect(ours.confusion.map(sum)).toEqual([45, 36, 26, 68, 44]);
  expect(Math.abs(ours.accuracy - 0.43)).toBeLessThan(0.05);
  expect(sum(ours.confusion.map((row) => row[3]))).toBeGreaterThan(150);
});
