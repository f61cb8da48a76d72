/** The streaming GLM on hundreds and thousands of gzipped brains, beside their decompression alone. */
import { appendFileSync, createReadStream, linkSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGunzip, gzipSync } from "node:zlib";
import { type Image, readImage, writeImage } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { indices } from "../../ts/data/frame.ts";
import { atMost, best, figure, referenceData, wholeCommand } from "../measure.ts";

const [FEW, MANY, DISTINCT] = [400, 4000, 40];
/** Where a NIfTI-1 header holds the number of dimensions and the length of the fourth. */
const [RANK, VOLUMES] = [40, 48];

/** ms to inflate the files in turn, and do nothing else. */
async function inflate(files: string[]): Promise<number> {
  const began = performance.now();
  for (const file of files) {
    const chunkSize = 1 << 18;
    await pipeline(createReadStream(file, { highWaterMark: chunkSize }), createGunzip({ chunkSize }).resume());
  }
  return performance.now() - began;
}

export async function* bench(): AsyncGenerator<string> {
  const maskFile = referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz");
  const [mask, { normal, uniform }]: [Image, ReturnType<typeof seeded>] = [await readImage(maskFile), seeded(1)];
  const voxels = indices(mask.data.length).filter((i) => mask.data[i]);
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  const at = (name: string): string => join(folder, name);
  try {
    let header = Buffer.alloc(0);
    const members: Buffer[] = [];
    for (const k of indices(DISTINCT)) {
      const data = new Float32Array(mask.data.length);
      for (const i of voxels) if (uniform() > 0.02) data[i] = normal();
      await writeImage({ ...mask, data }, at("one.nii"));
      const bytes = readFileSync(at("one.nii"));
      header = bytes.subarray(0, bytes.length - data.byteLength);
      members.push(gzipSync(bytes.subarray(header.length)));
      writeFileSync(at(`${k}.nii.gz`), Buffer.concat([gzipSync(header), members[k]]));
    }
    const files = indices(MANY).map((i) => at(`${i}.nii.gz`));
    for (const i of indices(MANY).slice(DISTINCT)) linkSync(files[i % DISTINCT], files[i]);

    function oneFile(subjects: number): string[] {
      header.writeInt16LE(4, RANK);
      header.writeInt16LE(subjects, VOLUMES);
      writeFileSync(at("all.nii.gz"), gzipSync(header));
      for (const i of indices(subjects)) appendFileSync(at("all.nii.gz"), members[i % DISTINCT]);
      return [at("all.nii.gz")];
    }
    function run(data: string[], subjects: number): ReturnType<typeof wholeCommand> {
      const rows = indices(subjects).map(() => `${50 + 10 * normal()},${uniform() < 0.5 ? "F" : "M"}\n`);
      writeFileSync(at("covariates.csv"), `age,sex\n${rows.join("")}`);
      const model = ["--covariates", at("covariates.csv"), "--formula", "~ age + sex", "--test", "age"];
      return wholeCommand([
        "streaming-glm",
        "--data",
        ...data,
        "--mask",
        maskFile,
        ...model,
        "--out",
        at("result"),
        "--force",
      ]);
    }

    const rows: string[][] = [];
    const layouts = { "A file each": (subjects: number) => files.slice(0, subjects), "One 4-D file": oneFile };
    for (const [name, filesOf] of Object.entries(layouts)) {
      const some = filesOf(FEW);
      const alone = (await best({ inflate: () => inflate(some) }, 1)).inflate / FEW;
      const [few, many] = [run(some, FEW), run(filesOf(MANY), MANY)];
      const each = (1000 * (many.seconds - few.seconds)) / (MANY - FEW);
      const both = (key: keyof typeof few, unit: string): string =>
        `${figure(few[key])} and ${figure(many[key])}${unit}`;
      rows.push(
        [`${name}: the whole command on 400 and 4,000`, both("seconds", " s"), ""],
        atMost(
          `Each further image (${figure(each)} ms), against inflating it (${figure(alone)} ms)`,
          each / alone,
          " times",
          1.25,
        ),
        ["Peak memory with 400 and 4,000", both("megabytes", " MB"), ""],
        atMost("Their ratio", many.megabytes / few.megabytes, "", 1.1),
      );
    }
    yield markdownTable([`${voxels.length.toLocaleString("en-US")} voxels, 3 columns`, "Measured", "Target"], rows);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
