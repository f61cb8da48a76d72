/** The parametric bootstrap at the size of its paper's study, beside this machine's f32 product rate. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Image, type ParametricBootstrapOptions, parametricBootstrap, readImage, writeImage } from "voxstat";
import { seeded, smoothNoise } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { indices } from "../../ts/data/frame.ts";
import { atLeast, atMost, best, figure, perShuffle, referenceData, wholeCommand } from "../measure.ts";
import { installPeers, python } from "../peers.ts";

const [SUBJECTS, VOXELS, DF, COLUMNS, DRAWS] = [972, 127_756, 4, 10, 10_000];
const SHAPE = [51, 51, 50];

/** Smooth noise: one field, rolled by a different distance for each subject. */
function study(subjects: number, voxels: number) {
  const [random, length] = [seeded(0), SHAPE[0] * SHAPE[1] * SHAPE[2]];
  const field = smoothNoise(SHAPE, 3, random);
  const twice = Float32Array.from([...field, ...field]);
  const data = indices(subjects).map((subject) => {
    const roll = Math.floor(length * ((subject * Math.SQRT2) % 1));
    return { shape: SHAPE, data: twice.subarray(roll, roll + length) };
  });
  const mask = { shape: SHAPE, data: new Uint8Array(length).fill(1, 0, voxels) };
  const design = indices(subjects).map(() => [...indices(COLUMNS - 1).map(random.normal), 1]);
  return { data, mask, design, contrasts: indices(DF).map((row) => indices(COLUMNS).map((i) => Number(i === row))) };
}

/** CPU ms on one thread, before the first draw and for each. */
async function stages(options: ParametricBootstrapOptions): Promise<{ setUp: number; perDraw: number }> {
  const now = (): number => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  const [began, times] = [now(), [] as number[]];
  const { draws } = await parametricBootstrap({
    ...options,
    threads: 1,
    onProgress: ({ stage }) => stage === "computing" && times.push(now()),
  });
  return { setUp: times[0] - began, perDraw: (times[times.length - 1] - times[0]) / draws };
}

const perDraw = (options: ParametricBootstrapOptions) => async () => (await stages(options)).perDraw;

async function command({ data, mask, design, contrasts }: ReturnType<typeof study>) {
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  const at = (name: string): string => join(folder, name);
  try {
    for (const [i, image] of data.entries()) await writeImage(image, at(`${1000 + i}.nii`));
    await writeImage(mask, at("mask.nii"));
    writeFileSync(at("design.csv"), design.join("\n"));
    writeFileSync(at("contrasts.csv"), contrasts.join("\n"));
    const inputs = [
      "--data",
      at("1*.nii"),
      "--mask",
      at("mask.nii"),
      "--design",
      at("design.csv"),
      "--contrasts",
      at("contrasts.csv"),
    ];
    return wholeCommand([
      "parametric-bootstrap",
      ...inputs,
      "--draws",
      `${DRAWS}`,
      "--threads",
      "2",
      "--out",
      at("result"),
    ]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function* bench(): AsyncGenerator<string> {
  installPeers(["numpy", "scipy"]);
  const [paper, flops] = [study(SUBJECTS, VOXELS), 2 * SUBJECTS * DF * VOXELS];
  const [tenth, few] = [study(SUBJECTS, Math.round(VOXELS / 10)), study(Math.round(SUBJECTS / 10), VOXELS)];
  const ms = await best(
    {
      product: () => flops / 1e6 / python("product_rate.py"),
      paper: perDraw({ ...paper, draws: 600 }),
      tenth: perDraw({ ...tenth, draws: 600 }),
      singleStep: perDraw({ ...tenth, draws: 600, stepDown: false }),
      few: perDraw({ ...few, draws: 600 }),
      permuted: () => perShuffle({ ...tenth, fTests: indices(DF).map(() => 1), fOnly: true, shuffles: 600 }),
    },
    2,
  );
  const [whole, transformed] = [await command(paper), await stages({ ...tenth, draws: 600, yeoJohnson: true })];
  const [data, mask]: Image[] = await Promise.all(
    ["contrasts.nii.gz", "mask.nii.gz"].map((name) => readImage(referenceData("pain21-contrasts", name))),
  );
  const pain = await stages({ data, mask, oneSample: true, draws: DRAWS });
  const plain = (what: string, value: number, unit: string): string[] => [what, `${figure(value)}${unit}`, ""];
  yield markdownTable(
    ["972 subjects, 127,756 voxels, 4 of 10 columns tested", "Measured", "Target"],
    [
      atLeast(
        `A draw (${figure(ms.paper)} ms), as a share of NumPy's ${figure(flops / 1e6 / ms.product)} GFLOP/s`,
        (100 * ms.product) / ms.paper,
        "%",
        60,
      ),
      plain("The whole command with 10,000 draws, on two threads", whole.seconds, " s"),
      atMost("Its peak memory", whole.megabytes, " MB", 1000),
      plain("A draw, against one with a tenth of the voxels", ms.paper / ms.tenth, " times"),
      plain("A draw, against one with a tenth of the subjects", ms.paper / ms.few, " times"),
      atMost("On a tenth of the voxels: step-down, against single-step", ms.tenth / ms.singleStep, " times", 1.3),
      plain("There: a shuffle of our permutation GLM, against a draw", ms.permuted / ms.tenth, " times"),
      plain("There: reading and fitting with Yeo-Johnson", transformed.setUp / 1000, " s"),
      plain("There: a draw with Yeo-Johnson, against one without", transformed.perDraw / ms.tenth, " times"),
      plain("A draw of the 21 pain studies, with 259,353 voxels", pain.perDraw, " ms"),
    ],
  );
}
