import { join } from "node:path";
import { expect, test } from "vitest";
import { permutationGlm, valuesOf, writeImage } from "voxstat";
import { loadData } from "../../ts/analyses/permutation/glm-data.ts";
import { Inputs } from "../../ts/io/inputs.ts";
import { range } from "../support/algebra.ts";
import { expectRefusal, scratchFolders } from "../support/environment.ts";
import { noiseRows } from "../support/meshes.ts";

const scratch = scratchFolders();
const MODEL = { oneSample: true, shuffles: 20, threads: 1 };
const image = (rows) => ({ shape: [2, 2, 2, rows.length], data: rows.flat() });
const maskOf = (...inside) => image([range(8).map((v) => Number(inside.includes(v)))]);
const tested = (mask) => range(valuesOf(mask).length).filter((v) => valuesOf(mask)[v]);
const [first, second] = [1, 2].map((seed) => noiseRows(seed, 6, 8));

test("mask serves all images and no table, unless otherMasks are given", async () => {
  const options = { data: image(first), mask: maskOf(1, 2), otherData: [image(second), second], ...MODEL };
  expect((await permutationGlm(options)).otherMasks.map(tested)).toEqual([[1, 2], range(8)]);
  const own = await permutationGlm({ ...options, otherMasks: [maskOf(5), null] });
  expect(own.otherMasks.map(tested)).toEqual([[5], range(8)]);
});

test("combined inputs get the locations that all can use", async () => {
  const otherData = [image(second.map((row) => row.with(2, 0)))];
  const options = { data: image(first), mask: maskOf(1, 2, 3, 4), otherData, combine: "fisher", ...MODEL };
  const { mask, otherMasks } = await permutationGlm({ ...options, otherMasks: [maskOf(2, 3, 4, 5)] });
  expect([mask, ...otherMasks].map(tested)).toEqual([
    [3, 4],
    [3, 4],
  ]);
  await expectRefusal(permutationGlm({ ...options, otherData: [second] }), "SIZE_MISMATCH", /same locations/);
});

test.each([undefined, maskOf(...range(8))])("a regressor may be constant, but must be finite", async (mask) => {
  const voxelwise = [image(second.map((row, i) => row.with(0, 0).with(3, i ? 1 : Number.NaN)))];
  const result = await permutationGlm({ data: image(first), mask, voxelwise, ...MODEL });
  expect(tested(result.mask)).toEqual([0, 1, 2, 4, 5, 6, 7]);
  expect(result.warnings[0].message).toMatch(/voxelwise\[0\].*1 is missing/);
});

test("a table's selection picks the maps, and dropped variables are named", async () => {
  const values = { kind: "matrix", columns: 2, values: Float64Array.of(1, 7, 2, 7, 4, 7) };
  const tables = { inputs: [undefined, { source: "b.csv", names: ["size", "flat"], values }], voxelwise: [] };
  const [options, inputs] = [{ data: image(first), otherData: ["b.csv"] }, new Inputs()];
  const selection = { source: "a.csv", rows: 6, kept: [0, 2, 5] };
  const { datasets } = await loadData(options, { tables, selection }, inputs);
  expect([...datasets[0].responses.values]).toEqual(selection.kept.flatMap((row) => first[row]));
  expect(inputs.warnings()[0].message).toMatch(/b\.csv.*equal in all subjects \(flat\)/);
  const longer = { tables, selection: { ...selection, rows: 7 } };
  await expectRefusal(loadData(options, longer, inputs), "SIZE_MISMATCH", /a\.csv has 7 rows.*6 maps/);
});

test.each([
  [[1, 10, 11, 2, 3, 4], ["FILE_ORDER"]],
  [[10, 11, 1, 2, 3, 4], ["FILE_ORDER"]],
  [[1, 2, 3, 4, 10, 11], []],
  [[4, 5, 6, 1, 2, 3], []],
  [[1, 2, 2, 3, 4, 5], ["FILE_REPEATED"]],
])("files numbered %j warn of %j", async (numbers, codes) => {
  const folder = scratch();
  const data = numbers.map((number) => join(folder, `sub-${number}.nii`));
  for (const [i, path] of data.entries()) await writeImage(image([first[i]]), path);
  const model = { design: first.map(() => [1]), contrasts: [[1]], voxelwise: [image(second)] };
  const { warnings, about } = await permutationGlm({ data, ...model });
  expect(warnings.map(({ code }) => code).filter((code) => code.startsWith("FILE"))).toEqual(codes);
  expect(about.options).toMatchObject({ data, voxelwise: "(in memory)" });
});
