/** A small study on disk, and a way to run `randomise` and `palm` on it in this process. */
import * as fs from "node:fs";
import { join } from "node:path";
import { beforeAll, vi } from "vitest";
import { permutationGlm, readImage, valuesOf, writeImage } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { expectClose, scratchFolders } from "./environment.ts";

export const SUBJECTS = 12;
const SHAPE = [7, 6, 5];
const VOXELS = 7 * 6 * 5;
const AFFINE = [
  [2, 0, 0, 0],
  [0, 2, 0, 0],
  [0, 0, 2, 0],
  [0, 0, 0, 1],
];

const { normal } = seeded(1);
const bySubject = (row) => Array.from({ length: SUBJECTS }, (_, subject) => row(subject));
const vest = (rows) => `/NumWaves ${rows[0].length}\n/Matrix\n${rows.map((row) => row.join(" ")).join("\n")}\n`;
const csv = (rows) => `${rows.join("\n")}\n`;

function series() {
  const effect = (i) => (i % VOXELS < 100 && i < (VOXELS * SUBJECTS) / 2 ? 1.5 : 0);
  const data = Float32Array.from({ length: VOXELS * SUBJECTS }, (_, i) => normal() + effect(i));
  return { shape: [...SHAPE, SUBJECTS], affine: AFFINE, data };
}

export const MASK = Uint8Array.from({ length: VOXELS }, (_, i) => Number(i % 7 > 0));

const TEXTS = {
  "design.mat": vest(bySubject((i) => [Number(i < 6), Number(i >= 6), normal()])),
  "design.con": vest([
    [1, -1, 0],
    [0, 0, 1],
  ]),
  "design.fts": vest([[1, 1]]),
  "slope.mat": vest(bySubject(() => [normal(), 1])),
  "slope.con": vest([[1, 0]]),
  "pairs.grp": vest(bySubject((i) => [1 + (i % 6)])),
  "neighbours.grp": vest(bySubject((i) => [1 + (i >> 1)])),
  "groups.grp": vest(bySubject((i) => [i < 6 ? 1 : 2])),
  "table.csv": csv(bySubject((i) => [0, 1, 2].map((j) => normal() + (i < 6 && j === 0 ? 40 : 0)))),
};

export function standIn(command, prefix) {
  const scratch = scratchFolders();
  const folder = scratch();
  const at = (name) => join(folder, name);
  const [warned, printed] = [vi.spyOn(console, "error"), vi.spyOn(console, "log")];
  vi.spyOn(process.stderr, "write").mockReturnValue(true);
  beforeAll(async () => {
    for (const name of ["a.nii.gz", "b.nii.gz", "c.nii"]) await writeImage(series(), at(name));
    await writeImage({ shape: SHAPE, affine: AFFINE, data: MASK }, at("mask.nii.gz"));
    for (const [name, text] of Object.entries(TEXTS)) fs.writeFileSync(at(name), text);
  });

  /** `@name` is a file of the study. Output names are given without the prefix and without `.nii.gz`. */
  async function run(line) {
    for (const spy of [warned, printed]) spy.mockReset().mockImplementation(() => {});
    const out = join(scratch(), "new");
    await command([...line.split(" ").map((word) => word.replaceAll("@", at("/"))), "-o", join(out, prefix)]);
    const path = (name) => join(out, `${prefix}_${name}`);
    const image = (name) => readImage(path(`${name}.nii.gz`));
    const files = fs.existsSync(out) ? fs.readdirSync(out) : [];
    return {
      names: files.map((name) => name.slice(prefix.length + 1).replace(".nii.gz", "")).sort(),
      warnings: warned.mock.calls.join("\n"),
      stdout: printed.mock.calls.join("\n"),
      image,
      text: (name) => fs.readFileSync(path(name), "utf8"),
      /** The file holds `convert` of the SDK's map inside the mask, and 0 outside. */
      async expectMap(name, map, convert = (value) => value) {
        const expected = Array.from(valuesOf(map), (value, i) => (MASK[i] ? convert(value) : 0));
        expectClose((await image(name)).data, expected, 2 ** -23);
      },
    };
  }

  const sdk = (options) =>
    permutationGlm({
      data: at("a.nii.gz"),
      mask: at("mask.nii.gz"),
      ...(!options.oneSample && { design: at("design.mat"), contrasts: at("design.con") }),
      shuffles: 40,
      ...options,
    });
  return { at, run, sdk, scratch };
}
