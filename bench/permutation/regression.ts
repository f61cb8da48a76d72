/** A regression on 100 subjects and 230,000 voxels, under each of the GLM's options that has a cost. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Image, type PermutationGlmOptions, permutationGlm, readMesh, writeImage } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { atLeast, atMost, best, figure, perShuffle, referenceData, wholeCommand } from "../measure.ts";
import { mrclusterstats, mrtrixFiles, python } from "../peers.ts";
import { designFor, SUBJECTS, simulatedVolumes, VOXELS } from "./study.ts";

const MODEL = { design: designFor(SUBJECTS), contrasts: [1, 0, 0, 0, 0] };
/** Permuting leaves the intercept in place, so it needs no product. */
const FLOPS = 2 * SUBJECTS * 4 * VOXELS;

/** Noise on the 32k cortex, smoothed by three rounds of averaging over triangles. */
async function simulatedSurface() {
  const mesh = await readMesh(
    referenceData("surface-formats", "gifti", "S1200.L.midthickness_MSMAll.32k_fs_LR.surf.gii"),
  );
  const [{ normal }, vertices] = [seeded(2), mesh.vertices.length / 3];
  const smoothed = (map: Float32Array): Float32Array => {
    const sums = new Float32Array(vertices);
    for (let i = 0; i < mesh.faces.length; i++)
      sums[mesh.faces[i]] += map[mesh.faces[i]] + 2 * map[mesh.faces[i + (i % 3 === 2 ? -2 : 1)]];
    return sums;
  };
  const data = MODEL.design.map(() => smoothed(smoothed(smoothed(Float32Array.from({ length: vertices }, normal)))));
  return { study: { data, mesh, ...MODEL }, vertices };
}

/** The time from the last shuffle to the result, in ms. */
async function finishing(options: PermutationGlmOptions): Promise<number> {
  let last = 0;
  await permutationGlm({
    ...options,
    onProgress: () => {
      last = performance.now();
    },
  });
  return performance.now() - last;
}

async function thousandSubjects({ data, mask }: { data: Image; mask: Image }, folder: string): Promise<number> {
  const [dataFile, maskFile, design, contrasts] = ["data.nii", "mask.nii", "design.csv", "contrast.csv"].map((name) =>
    join(folder, name),
  );
  await writeImage(data, dataFile);
  await writeImage(mask, maskFile);
  writeFileSync(design, designFor(10 * SUBJECTS).join("\n"));
  writeFileSync(contrasts, MODEL.contrasts.join());
  const inputs = [
    "--data",
    ...Array<string>(10).fill(dataFile),
    "--mask",
    maskFile,
    "--design",
    design,
    "--contrasts",
    contrasts,
  ];
  const run = ["--tfce", "--shuffles", "500", "--threads", "2", "--out", join(folder, "result"), "--force"];
  return wholeCommand(["permutation-glm", ...inputs, ...run]).megabytes;
}

export async function* regression(folder: string): AsyncGenerator<string> {
  const [volumes, surface] = [await simulatedVolumes(), await simulatedSurface()];
  const study = { ...volumes, ...MODEL };
  const timed = (options: Partial<PermutationGlmOptions>) => () => perShuffle({ ...study, shuffles: 480, ...options });
  const enhanced = (options: Partial<PermutationGlmOptions>) => timed({ tfce: true, shuffles: 192, ...options });
  const ms = await best(
    {
      product: () => FLOPS / 1e6 / python("product_rate.py"),
      plain: timed({}),
      groups: timed({ varianceGroups: MODEL.design.map((_, i) => Number(i < 40)) }),
      tfce: enhanced({}),
      randomise: enhanced({ tfceMode: "randomise" }),
      palm: enhanced({ tfceMode: "palm" }),
      mesh: () => perShuffle({ ...surface.study, tfce: true, shuffles: 960 }),
      counted: () => finishing({ ...study, shuffles: 500 }),
      tail: () => finishing({ ...study, shuffles: 500, approximation: "tail" }),
    },
    3,
  );
  const mrtrix = mrclusterstats(await mrtrixFiles(volumes, MODEL.design, folder), []);
  const [megabytes, allowed] = [
    await thousandSubjects(volumes, folder),
    (1.3 * 4 * 10 * SUBJECTS * VOXELS) / 1e6 + 200,
  ];
  yield markdownTable(
    ["Regression, 100 subjects and 230,000 voxels", "Measured", "Target"],
    [
      atLeast(
        `t (${figure(ms.plain)} ms), as a share of NumPy's ${figure(FLOPS / 1e6 / ms.product)} GFLOP/s`,
        (100 * ms.product) / ms.plain,
        "%",
        40,
      ),
      atMost("Two variance groups, against t", ms.groups / ms.plain, " times", 3),
      atLeast(`TFCE (${figure(ms.tfce)} ms), against \`mrclusterstats\``, mrtrix / ms.tfce, " times faster", 30),
      atMost("TFCE in randomise's steps, against exact", ms.randomise / ms.tfce, " times", 1),
      atMost("TFCE in PALM's steps, against exact", ms.palm / ms.tfce, " times", 1),
      atMost(
        "TFCE per vertex of a 32,492-vertex mesh, against per voxel",
        ms.mesh / surface.vertices / (ms.tfce / VOXELS),
        " times",
        2,
      ),
      atMost("Time added by the tail approximation", Math.max(0, ms.tail - ms.counted) / 1000, " s", 1),
      atMost("Peak memory with 1,000 subjects and TFCE", megabytes, " MB", allowed),
    ],
  );

  const others = await best(
    {
      "Smith's scheme": timed({ scheme: "smith" }),
      "Min-p": timed({ minP: true }),
      "A voxelwise regressor": timed({
        voxelwise: [volumes.data],
        data: { ...volumes.data, data: volumes.data.data.slice().reverse() },
      }),
      "Variance smoothing, 8 mm": timed({ varianceFwhm: 8, shuffles: 96 }),
      "Two contrasts and their combination": timed({
        contrasts: [MODEL.contrasts, [0, 1, 0, 0, 0]],
        combine: "fisher",
      }),
      "TFCE with the non-stationarity pass": enhanced({ nonstationary: true, shuffles: 96 }),
    },
    1,
  );
  yield markdownTable(
    ["The same study with", "ms per shuffle"],
    Object.entries(others).map(([name, time]) => [name, figure(time)]),
  );
}
