/** 5,000 subjects in memory and through a scratch file, and what those rates imply for a biobank on a cluster. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeImage } from "voxstat";
import { markdownTable, withSection } from "../../scripts/docs-tables.ts";
import { atMost, figure, timeStages, wholeCommand } from "../measure.ts";
import { designFor, SUBJECTS, simulatedVolumes, VOXELS } from "../permutation/study.ts";

const [COPIES, SHUFFLES, THREADS] = [50, 800, 2];
const BIOBANK = { subjects: 50_000, shuffles: 10_000, nodes: 100 };

async function writeStudy(folder: string) {
  const [data, mask, design, contrasts] = ["data.nii", "mask.nii", "design.csv", "contrast.csv"].map((name) =>
    join(folder, name),
  );
  const volumes = await simulatedVolumes({ shape: [62, 62, 60] });
  await writeImage(volumes.data, data);
  await writeImage(volumes.mask, mask);
  writeFileSync(design, designFor(COPIES * SUBJECTS).join("\n"));
  writeFileSync(contrasts, "1,0,0,0,0");
  return { data: Array<string>(COPIES).fill(data), mask, design, contrasts };
}

function estimate({ setUp, perShuffle }: { setUp: number; perShuffle: number }): string {
  const growth = BIOBANK.subjects / (COPIES * SUBJECTS);
  const [preparing, share] = [(growth * setUp) / 1000, BIOBANK.shuffles / BIOBANK.nodes];
  const shuffling = (growth * perShuffle * share) / 1000;
  const minutes = (seconds: number): string => `${figure(seconds / 60)} min`;
  return markdownTable(
    ["Step", "Worked out as", "Estimate"],
    [
      ["Each node reads, masks and plans", `${growth} × ${figure(setUp / 1000)} s`, minutes(preparing)],
      [
        `Each node runs ${share} shuffles on ${THREADS} cores`,
        `${share} × ${growth} × ${figure(perShuffle)} ms`,
        minutes(shuffling),
      ],
      ["The merge reads, masks and plans again", "as the first step", minutes(preparing)],
      ["In all, without time in the queue", "", minutes(2 * preparing + shuffling)],
      [
        "For comparison, one such node alone",
        `the first step, and ${BIOBANK.nodes} × the second`,
        minutes(preparing + BIOBANK.nodes * shuffling),
      ],
    ],
  );
}

export async function* bench(): AsyncGenerator<string> {
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  try {
    const files = await writeStudy(folder);
    const options = { ...files, tfce: true, shuffles: SHUFFLES, threads: THREADS };
    const flags = Object.entries(options).flatMap(([name, value]) => [
      `--${name}`,
      ...(value === true ? [] : [value].flat().map(String)),
    ]);
    const { megabytes } = wholeCommand([
      "permutation-glm",
      ...flags,
      "--memory",
      "1GB",
      "--out",
      join(folder, "result"),
    ]);
    const streamed = await timeStages({ ...options, memory: "1GB" });
    const whole = await timeStages({ ...options, memory: "8GB" });
    yield markdownTable(
      [`${figure(COPIES * SUBJECTS)} subjects and ${figure(VOXELS)} voxels, TFCE, two threads`, "Measured", "Target"],
      [
        ["Time per shuffle in memory", `${figure(whole.perShuffle)} ms`, ""],
        atMost(
          `With \`--memory 1GB\` (${figure(streamed.perShuffle)} ms), against that`,
          streamed.perShuffle / whole.perShuffle,
          " times",
          1.5,
        ),
        atMost("Peak memory with `--memory 1GB`", megabytes, " MB", 1300),
      ],
    );
    writeFileSync("docs/scaling.md", withSection("docs/scaling.md", "estimate", estimate(streamed)));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
