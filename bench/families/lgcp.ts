/** The log-Gaussian Cox process on its paper's data. The authors' program needs a GPU, so no peer is run. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type LgcpOptions, type LgcpResult, lgcp, readImage, readResult } from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { atLeast, atMost, figure, wholeCommand } from "../measure.ts";
import { scatteredFoci } from "../meta/foci.ts";
import { workingMemory } from "../point-process/working-memory.ts";

/** In ms of CPU time: a step of a trajectory, from two short chains of different length. */
async function perStep(options: LgcpOptions): Promise<number> {
  const run = async (thin: number): Promise<[seconds: number, steps: number]> => {
    const began = process.cpuUsage();
    const { trajectories } = await lgcp({ ...options, chains: 1, warmup: 0, draws: 4, thin });
    return [process.cpuUsage(began).user / 1e6, 4 * thin * (trajectories?.steps ?? 0)];
  };
  const [few, many] = [await run(1), await run(8)];
  return (1000 * (many[0] - few[0])) / (many[1] - few[1]);
}

export async function* bench(): AsyncGenerator<string> {
  const [out, model] = [mkdtempSync(join(tmpdir(), "voxstat-bench-")), workingMemory()];
  const flags = Object.entries(model).flatMap(([name, value]) => [`--${name}`, String(value)]);
  async function command(...more: string[]) {
    const measured = wholeCommand(["lgcp", ...flags, ...more, "--out", out, "--force"]);
    const { diagnostics, trajectories } = (await readResult(out)) as LgcpResult;
    return {
      ...measured,
      steps: trajectories?.steps ?? 0,
      ess: Math.min(...diagnostics.rows.map(({ ess }) => ess ?? 0)),
    };
  }
  const [full, quick] = [await command(), await command("--laplace")];
  rmSync(out, { recursive: true });
  yield markdownTable(
    ["The whole command at 4 mm", "Measured", "Target"],
    [
      atMost("Two chains of 600 draws, for which the paper has 30 GPU hours", full.seconds, " s", 600),
      atLeast("The least effective size of any scalar", full.ess, "", 200),
      ["Its effective draws a second", figure(full.ess / full.seconds), ""],
      atMost("Peak memory", full.megabytes, " MB", 1000),
      atMost("With `laplace`", quick.seconds, " s", 60),
      atMost("Its peak memory", quick.megabytes, " MB", 1000),
    ],
  );

  const mask = await readImage(model.mask);
  const [coarse, fine] = [await perStep(model), await perStep({ ...model, cellSize: 2 })];
  const shortRun = async (times: number): Promise<number> => {
    const foci = scatteredFoci(mask, 157 * times, 2107 * times, 1, 0.3);
    return (await lgcp({ mask, foci, publication: "study", chains: 1, warmup: 20, draws: 20 })).about.run.seconds;
  };
  const [usual, tenfold] = [await shortRun(1), await shortRun(10)];
  const projected = (full.seconds * (fine / coarse) * (200 / full.ess)) / 60;
  yield markdownTable(
    ["One step of a trajectory, on one thread", "Measured", "Target"],
    [
      [`At 4 mm; a draw takes ${figure(full.steps)}`, `${figure(coarse)} ms`, ""],
      ["At 2 mm", `${figure(fine)} ms`, ""],
      atMost("From their ratio, the projected time to an effective size of 200 at 2 mm", projected, " min", 60),
      [
        "A short run of one field with ten times the studies and foci, against one with these",
        `${figure(tenfold / usual)} times`,
        "",
      ],
    ],
  );
}
