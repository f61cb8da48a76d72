/** Five emotions: training with five folds, and the baseline beside scikit-learn. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { classifyFoci, readResult, reverseInference, simulateFoci } from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { best, figure, referenceData, wholeCommand } from "../measure.ts";
import { installPeers, python, pythonVersionOf } from "../peers.ts";

const LEVELS = ["sad", "happy", "anger", "fear", "disgust"];

async function timed(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

export async function* bench(): AsyncGenerator<string> {
  installPeers(["scikit-learn", "nibabel", "pandas"]);
  const foci = referenceData("cbma-emotion", "foci.tsv");
  const mask = referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz");
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  const flags = [
    "--foci",
    foci,
    "--mask",
    mask,
    "--group",
    "emotion",
    "--levels",
    LEVELS.join(),
    "--publication",
    "publication",
  ];
  const rows = ["gamma-field", "cluster-process", "lgcp", "cbmr", "naive-bayes"].map((method) => {
    const run = wholeCommand([
      "reverse-inference",
      ...flags,
      "--method",
      method,
      "--threads",
      "2",
      "--out",
      join(folder, method),
    ]);
    return [method, `${figure(run.seconds)} s`, `${figure(run.megabytes)} MB`];
  });
  yield markdownTable(["The command: 219 studies, 5 folds and the maps, two threads", "Time", "Peak memory"], rows);

  const model = await readResult(join(folder, "gamma-field"));
  rmSync(folder, { recursive: true });
  const [few, many] = [await simulateFoci({ model, count: 40 }), await simulateFoci({ model, count: 400 })];
  const baseline = {
    foci,
    mask,
    group: "emotion",
    levels: LEVELS,
    method: "naiveBayes",
    folds: 219,
    threads: 1,
  } as const;
  const times = await best(
    {
      few: () => timed(() => classifyFoci({ model, foci: few.foci, threads: 1 })),
      many: () => timed(() => classifyFoci({ model, foci: many.foci, threads: 1 })),
      ours: () => timed(() => reverseInference(baseline)),
      theirs: () => 1000 * python("bernoulli_nb.py", foci, mask, ...LEVELS),
    },
    1,
  );
  const seconds = (own: number): string => `${figure(own / 1000)} s`;
  yield markdownTable(
    ["One thread", "Time"],
    [
      ["`classifyFoci` with the gamma field, 200 studies", seconds(times.few)],
      ["2,000 studies", seconds(times.many)],
      ["Naive Bayes, leaving each of 219 studies out", seconds(times.ours)],
      [
        `scikit-learn ${pythonVersionOf("scikit-learn")} on ready sparse maps, from 20 of those refits`,
        seconds(times.theirs),
      ],
    ],
  );
}
