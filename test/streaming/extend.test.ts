import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  openStreamingGlm,
  readResult,
  restoreStreamingGlm,
  streamingGlm,
  writeImage,
  writeResult,
  zipResult,
} from "voxstat";
import { range } from "../support/algebra.ts";
import { BACKENDS, expectRefusal, ROOT, scratchFolders, voxstat } from "../support/environment.ts";
import { cohort, expectSameFit, mapsOf, volumes } from "./cohort.ts";

const folder = scratchFolders();
const { data, covariates, design } = cohort();
const model = { formula: "~ site * age", test: "age", minCount: 10 };
const part = (start, end) => ({ data: data.slice(start, end), covariates: covariates.slice(start, end) });
const images = (start, end) => ({ ...part(start, end), data: volumes(data.slice(start, end)) });
const csv = (rows) => `${[Object.keys(rows[0]), ...rows.map(Object.values)].join("\n")}\n`;

describe.each(BACKENDS)("%s", (backend) => {
  test("subjects added singly, across a save and a new level, give the bits of one call", async () => {
    const [first, saved] = [await openStreamingGlm({ ...model, backend }), folder()];
    await first.add(part(0, 1));
    await first.save(saved);
    await first.dispose();
    await expectRefusal(first.add(part(1, 2)), "INVALID_OPTION", /disposed/);
    expect((await readResult(saved)).warnings).toMatchObject([{ code: "NOT_FITTED" }]);
    const later = await restoreStreamingGlm(saved, { backend });
    await Promise.all(range(39).map((i) => later.add(part(i + 1, i + 2))));
    expect(later.subjects).toBe(40);
    expect(mapsOf(await later.result())).toEqual(mapsOf(await streamingGlm({ ...part(0), ...model, backend })));
    await later.dispose();
  });

  test("an `add` that fails or is cancelled midway adds nobody", async () => {
    const [own, many] = [await openStreamingGlm({ minCount: 10, backend }), cohort(600).data];
    await own.add({ data: volumes(data) });
    const [before, path, stop] = [mapsOf(await own.result()), join(folder(), "many.nii.gz"), new AbortController()];
    const onProgress = ({ done }) => done === 550 && stop.abort();
    await expectRefusal(own.add({ data: volumes(many), signal: stop.signal, onProgress }), "CANCELLED", /cancel/);
    await writeImage(volumes(many), path);
    await expectRefusal(own.add({ data: [volumes(many), readFileSync(path).subarray(0, -6)] }), "INVALID_FILE", /gzip/);
    expect(mapsOf(await own.result())).toEqual(before);
    await own.add({ data: path });
    expectSameFit(await own.result(), await streamingGlm({ data: volumes([...data, ...many]), minCount: 10 }), 1e-6);
    await own.dispose();
  });
});

test("a model that refuses for lack of memory keeps its subjects", async () => {
  const own = await openStreamingGlm({ group: "site", memory: 3e5 });
  const rows = (count) => range(count).map((i) => range(500).map((v) => Math.sin(i * i + v)));
  await own.add({ data: rows(6), covariates: covariates.slice(0, 6) });
  const sites = range(40).map((i) => ({ site: `site ${i}` }));
  await expectRefusal(own.add({ data: rows(40), covariates: sites }), "OUT_OF_MEMORY", /needs about/);
  expect(await own.result()).toMatchObject({ subjects: 6, locations: 500 });
  await own.dispose();
});

test("a result is extended as a value or a zip, and can be asked another question", async () => {
  const first = await streamingGlm({ ...part(0, 20), ...model });
  const more = await streamingGlm({ ...part(20), extend: await zipResult(first) });
  expectSameFit(more, await streamingGlm({ ...part(0), ...model }));
  const query = { test: "site", minCount: 35 };
  expectSameFit(await streamingGlm({ extend: more, ...query }), await streamingGlm({ ...part(0), ...model, ...query }));
});

test("a design is extended by its rows, from sums that could not be fitted", async () => {
  const [tests, saved] = [{ contrasts: [0, 0, 1, 0], minCount: 10 }, folder()];
  const rows = (start, end) => ({ data: data.slice(start, end), design: design.slice(start, end) });
  await writeResult(await streamingGlm({ ...rows(0, 20), ...tests, sumsOnly: true }), saved);
  expectSameFit(await streamingGlm({ ...rows(20), extend: saved }), await streamingGlm({ ...rows(0), ...tests }));
  await expectRefusal(streamingGlm({ data, extend: saved }), "SIZE_MISMATCH", /own rows of `design`/);
});

test("later tables are matched by their columns' names", async () => {
  const table = (rows) => new File([csv(rows)], "regions.csv");
  const rows = data.map(([left, right], i) => ({ ...covariates[i], left, right }));
  const extend = await streamingGlm({ data: table(rows.slice(0, 20)), ...model });
  const turned = rows.slice(20).map(({ left, ...rest }) => ({ ...rest, left }));
  const [more, whole] = [
    await streamingGlm({ data: table(turned), extend }),
    await streamingGlm({ data: table(rows), ...model }),
  ];
  expect(more.variables).toEqual(whole.variables);
  expect(more.variables.rows).toMatchObject([
    { variable: "left", count: 40 },
    { variable: "right", count: 39 },
  ]);
  await expectRefusal(
    streamingGlm({ data: table(turned.map(({ left, ...rest }) => rest)), extend }),
    "SIZE_MISMATCH",
    /lacks the columns left/,
  );
});

test("refuses subjects that do not fit what was saved", async () => {
  const extend = await streamingGlm({ ...images(0, 20), ...model });
  const refused = (options, code, message) =>
    expectRefusal(streamingGlm({ ...images(20), extend, ...options }), code, message);
  await refused({ formula: "~ age" }, "INVALID_OPTION", /terms of a saved model cannot change/);
  await refused({ mask: volumes([[1, 0, 1, 1, 1, 1]]) }, "INVALID_OPTION", /another mask/);
  await refused({ covariates: undefined }, "INVALID_OPTION", /needs a table/);
  await refused(
    { covariates: covariates.slice(20).map(({ site }) => ({ site, age: "old" })) },
    "INVALID_DATA",
    /"old" in "age"/,
  );
  await refused({ data: { ...volumes(data.slice(20)), shape: [2, 3, 1, 20] } }, "GRID_MISMATCH", /the saved model/);
  await refused({ extend: {} }, "INVALID_OPTION", /result of the streaming GLM/);
  await refused({ extend: await streamingGlm({ ...images(0, 20), test: "ns(age, 2)" }) }, "INVALID_OPTION", /knots/);
  await expectRefusal(openStreamingGlm({ data }), "INVALID_OPTION", /does not take `data`/);
});

test("the command extends a folder in place", async () => {
  const cwd = folder();
  const run = async (name, subjects, ...flags) => {
    await writeImage(subjects.data, join(cwd, `${name}.nii.gz`));
    writeFileSync(join(cwd, `${name}.csv`), csv(subjects.covariates));
    const files = ["--data", `${name}.nii.gz`, "--covariates", `${name}.csv`, "--out", "cohort"];
    expect(voxstat(["streaming-glm", ...files, ...flags], { cwd })).toMatchObject({ status: 0 });
  };
  await run("first", images(0, 20), "--formula", model.formula, "--test", "age", "--min-count", "10");
  await run("second", images(20), "--extend", "cohort", "--force");
  expectSameFit(await readResult(join(cwd, "cohort")), await streamingGlm({ ...images(0), ...model }));
});

// Written by `openStreamingGlm(model)`, `add(images(0, 20))` and `save`, less its report.
const FIXTURE = join(ROOT, "test/fixtures/formats/streaming-1");

test("a state of format 1 is extended", async () => {
  expectSameFit(
    await streamingGlm({ ...images(20), extend: FIXTURE }),
    await streamingGlm({ ...images(0), ...model }),
    1e-6,
  );
});

test.each([
  [(state) => state.sums.records.pop(), "INVALID_DATA", /do not fit together/],
  [(state) => state.roster.covariates[1].cells.reverse(), "INVALID_DATA", /do not fit together/],
  [(state) => state.format++, "UNSUPPORTED_FORMAT", /newer voxstat/],
])("a changed state is refused, %#", async (change, code, message) => {
  const [extend, summary] = [folder(), JSON.parse(readFileSync(join(FIXTURE, "summary.json"), "utf8"))];
  cpSync(FIXTURE, extend, { recursive: true });
  change(summary.result.state);
  writeFileSync(join(extend, "summary.json"), JSON.stringify(summary));
  await expectRefusal(streamingGlm({ extend }), code, message);
});

test.each(["surface", "cifti"])("%s data are extended in their own geometry", async (kind) => {
  const models = [{ structure: "CortexLeft", meshSize: 9, indices: Uint32Array.of(0, 1, 2, 4, 5, 8) }];
  const maps = (rows) =>
    rows.map((row) => ({
      kind,
      data: Float32Array.from(row),
      ...(kind === "surface"
        ? { length: 6 }
        : { maps: { type: "scalars", names: ["effect"] }, locations: { type: "brainModels", models } }),
    }));
  const extend = await zipResult(await streamingGlm({ data: maps(data.slice(0, 20)), minCount: 10 }));
  const more = await streamingGlm({ data: maps(data.slice(20)), extend });
  expect(more.cohensD.kind).toBe(kind);
  expectSameFit(more, await streamingGlm({ data: volumes(data), minCount: 10 }));
});
