/** Conditional permutation at real size and the share of its sampler, and what stepping down costs the GLM. */
import { conditionalAssignments, conditionalPermutation, type Image, permutationGlm, readImage } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { atMost, best, figure, perShuffle, referenceData, verdict } from "../measure.ts";
import { SUBJECTS, simulatedVolumes } from "../permutation/study.ts";

const SHUFFLES = 5000;

/** Subjects, and the levels of each covariate. The first is the paper's size. */
const STUDIES: [number, number[]][] = [
  [161, [2, 2]],
  [161, [2, 2, 3]],
  [161, [2, 2, 3, 4, 5]],
  [1610, [2, 2]],
  [1610, [2, 2, 3, 4, 5]],
];

function modelOf(subjects: number, levels: number[]) {
  const [{ uniform }, names] = [seeded(1), levels.map((_, i) => `x${i}`)];
  const covariates = Array.from({ length: subjects }, () => {
    const values = levels.map((count) => Math.floor(count * uniform()));
    const group = Number(uniform() < 0.3 + 0.2 * values[0] + 0.2 * values[1]);
    return { group, ...Object.fromEntries(names.map((name, i) => [name, values[i]])) };
  });
  return { covariates, group: "group", formula: names.join(" + "), shuffles: SHUFFLES, threads: 1 };
}

async function cpuTime(work: () => Promise<unknown>): Promise<number> {
  const began = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1000;
}

/** The simulated maps over and over. They are views, so that they take no memory of their own. */
function repeated({ data, mask }: { data: Image; mask: Image }, subjects: number): Image[] {
  const size = mask.data.length;
  return Array.from({ length: subjects }, (_, i) => ({
    ...mask,
    data: data.data.subarray((i % SUBJECTS) * size).subarray(0, size),
  }));
}

async function sampler(): Promise<string> {
  const [volumes, rows] = [await simulatedVolumes(), [] as string[][]];
  for (const [subjects, levels] of STUDIES) {
    const [model, maps] = [modelOf(subjects, levels), { data: repeated(volumes, subjects), mask: volumes.mask }];
    const { assignments } = await conditionalAssignments(model);
    const { formula, ...unadjusted } = model;
    const { drawing } = await best({ drawing: () => cpuTime(() => conditionalAssignments(model)) }, 3);
    let peak = 0;
    const onProgress = (): void => {
      peak = Math.max(peak, process.memoryUsage.rss());
    };
    const run = await cpuTime(() => conditionalPermutation({ ...model, ...maps, onProgress }));
    const ordinary =
      rows.length === 0 &&
      (await cpuTime(() => permutationGlm({ ...unadjusted, ...maps, clusterThreshold: 3.1, zScale: true })));
    const share = (100 * drawing) / run;
    rows.push([
      figure(subjects),
      levels.join(" × "),
      assignments.sampler,
      figure(run / 1000),
      ordinary ? figure(ordinary / 1000) : "",
      figure(peak / 1e6),
      `${figure(drawing)} ms, ${figure(share)}%`,
      `under 5%: ${verdict(share < 5)}`,
    ]);
  }
  return markdownTable(
    ["Subjects", "Levels", "Sampler", "Run, s", "`permutationGlm`, s", "Peak MB", "Sampler alone", "Target"],
    rows,
  );
}

async function stepDown(): Promise<string> {
  const [data, mask] = await Promise.all(
    ["contrasts", "mask"].map((name) => readImage(referenceData("pain21-contrasts", `${name}.nii.gz`))),
  );
  const rows: string[][] = [];
  for (const tail of ["upper", "both"] as const) {
    const study = { data, mask, oneSample: true, tail, shuffles: 4800 };
    const ms = await best({ single: () => perShuffle(study), stepped: () => perShuffle({ ...study, stepDown: true }) });
    rows.push(
      atMost(
        `\`tail\` ${tail}, against single-step (${figure(ms.single)} ms per shuffle)`,
        ms.stepped / ms.single,
        " times",
        1.3,
      ),
    );
  }
  return markdownTable(["`permutationGlm` with `stepDown` on the pain studies", "Measured", "Target"], rows);
}

export async function* bench(): AsyncGenerator<string> {
  yield await sampler();
  yield await stepDown();
}
