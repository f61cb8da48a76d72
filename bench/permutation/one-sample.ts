/** The one-sample test on 21 pain studies at 2 mm, beside its peers, and its growth with size. */
import { join } from "node:path";
import { type Image, readImage } from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { best, figure, perShuffle, referenceData, verdict, wholeCommand } from "../measure.ts";
import { mrclusterstats, mrtrixFiles, python, pythonVersionOf } from "../peers.ts";

interface Study {
  data: Image;
  mask: Image;
  oneSample: true;
}

const paths = () => ["contrasts.nii.gz", "mask.nii.gz"].map((name) => referenceData("pain21-contrasts", name));

async function besidePeers(study: Study, folder: string): Promise<string> {
  const files = await mrtrixFiles(
    study,
    Array.from({ length: study.data.shape[3] }, () => [1]),
    folder,
  );
  const ms = await best({
    tfce: () => perShuffle({ ...study, tfce: true, shuffles: 480 }),
    tfcePeer: () => python("one_sample.py", "tfce", ...paths()),
    tfceWasm: () => perShuffle({ ...study, tfce: true, shuffles: 480, backend: "wasm" }),
    tfceTwo: () => perShuffle({ ...study, tfce: true, shuffles: 960, threads: 2 }),
    pointwise: () => perShuffle({ ...study, shuffles: 9600 }),
    nilearn: () => python("one_sample.py", "nilearn", ...paths()),
    pointwiseWasm: () => perShuffle({ ...study, shuffles: 2400, backend: "wasm" }),
  });
  const slow = await best(
    {
      mrtrix: () => mrclusterstats(files, ["-errors", "ise"]),
      nilearn: () => python("one_sample.py", "nilearn-tfce", ...paths()),
    },
    1,
  );
  const faster = (what: string, ours: number, peer: string, theirs: number, target?: number): string[] => [
    what,
    figure(ours),
    peer,
    figure(theirs),
    `${figure(theirs / ours)} times faster`,
    target ? `${target}: ${verdict(theirs / ours >= target)}` : "",
  ];
  const nilearn = `nilearn ${pythonVersionOf("nilearn")} \`permuted_ols\``;
  const slowdown = ms.tfceWasm / ms.tfce;
  return markdownTable(
    ["Per shuffle", "voxstat, ms", "Beside", "ms", "Ratio", "Target"],
    [
      faster("TFCE", ms.tfce, `\`tfce\` ${pythonVersionOf("tfce")} with NumPy`, ms.tfcePeer, 12),
      faster("TFCE", ms.tfce, "MRtrix3 `mrclusterstats`", slow.mrtrix),
      faster("TFCE", ms.tfce, nilearn, slow.nilearn),
      faster("Pointwise, corrected and uncorrected", ms.pointwise, nilearn, ms.nilearn, 80),
      faster("TFCE on two threads", ms.tfceTwo, "one thread", ms.tfce, 1.8),
      [
        "TFCE in WASM",
        figure(ms.tfceWasm),
        "native",
        figure(ms.tfce),
        `${figure(slowdown)} times slower`,
        `1.6: ${verdict(slowdown <= 1.6)}`,
      ],
      faster("Pointwise in WASM", ms.pointwiseWasm, nilearn, ms.nilearn),
    ],
  );
}

/** Ten copies of the study: one after another as further subjects, or stacked along z as further voxels. */
function tenfold({ data, mask }: Study): Record<"subjects" | "voxels", Study> {
  const repeated = (values: Image["data"], run: number): Float32Array => {
    const copies = new Float32Array(10 * values.length);
    for (let i = 0; i < copies.length / run; i++)
      copies.set(values.subarray(Math.floor(i / 10) * run).subarray(0, run), i * run);
    return copies;
  };
  const stretched = (image: Image, axis: number, run: number): Image => ({
    ...image,
    shape: image.shape.map((length, i) => (i === axis ? 10 * length : length)),
    data: repeated(image.data, run),
  });
  return {
    subjects: { data: stretched(data, 3, data.data.length), mask, oneSample: true },
    voxels: { data: stretched(data, 2, mask.data.length), mask: stretched(mask, 2, mask.data.length), oneSample: true },
  };
}

async function growth(study: Study): Promise<string> {
  const larger = tenfold(study);
  const rows: string[][] = [];
  for (const [name, tfce, shuffles] of [
    ["TFCE", true, 96],
    ["Pointwise", false, 960],
  ] as const) {
    const ms = await best(
      {
        base: () => perShuffle({ ...study, tfce, shuffles }),
        subjects: () => perShuffle({ ...larger.subjects, tfce, shuffles }),
        voxels: () => perShuffle({ ...larger.voxels, tfce, shuffles }),
        shuffles: async () => 10 * (await perShuffle({ ...study, tfce, shuffles: 10 * shuffles })),
      },
      2,
    );
    rows.push([name, ...[ms.subjects, ms.voxels, ms.shuffles].map((time) => `${figure(time / ms.base)} times`)]);
  }
  return markdownTable(["Growth in time", "10 × subjects", "10 × voxels", "10 × shuffles"], rows);
}

function commands(folder: string): string {
  const [data, mask] = paths();
  const cases = [
    ["--tfce", "--shuffles", "500"],
    ["--tfce", "--shuffles", "5000"],
    ["--shuffles", "5000"],
    ["--shuffles", "50000"],
  ];
  const rows = cases.map((flags) => {
    const job = ["permutation-glm", "--data", data, "--mask", mask, "--one-sample", "--threads", "2", ...flags];
    const runs = [0, 1].map(() => wholeCommand([...job, "--out", join(folder, "result"), "--force"]));
    return [
      `\`${flags.join(" ")}\``,
      figure(Math.min(...runs.map((run) => run.seconds))),
      figure(Math.max(...runs.map((run) => run.megabytes))),
    ];
  });
  return markdownTable(["Whole command on two threads", "Seconds", "Peak MB"], rows);
}

export async function* oneSample(folder: string): AsyncGenerator<string> {
  const [data, mask] = await Promise.all(paths().map((path) => readImage(path)));
  yield await besidePeers({ data, mask, oneSample: true }, folder);
  yield commands(folder);
  yield await growth({ data, mask, oneSample: true });
}
