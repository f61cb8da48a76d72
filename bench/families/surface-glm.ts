/** The whole `surface-glm` command, at the paper's size and at a hemisphere's full resolution. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { simulateSurface, writeMesh, writeResult } from "voxstat";
import { sphere } from "../../examples/sphere.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { atMost, figure, wholeCommand } from "../measure.ts";

export async function* bench(): AsyncGenerator<string> {
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  async function measure(parts: number, tasks: number): Promise<{ seconds: number; megabytes: number }> {
    const [mesh, run] = [join(folder, `${parts}.surf.gii`), join(folder, `run-${parts}`)];
    await writeMesh(sphere(parts), mesh);
    await writeResult(await simulateSurface({ mesh, tasks }), run);
    const inputs = ["--data", join(run, "data.*.gii"), "--events", join(run, "events.tsv"), "--mesh", mesh];
    return wholeCommand([
      "surface-glm",
      ...inputs,
      "--tr",
      "1",
      "--threads",
      "2",
      "--out",
      join(folder, `fit-${parts}`),
    ]);
  }
  try {
    const [paper, full, tenth] = [await measure(23, 5), await measure(57, 2), await measure(18, 2)];
    yield markdownTable(
      ["The whole command, on two threads", "Measured", "Target"],
      [
        atMost("5,292 vertices and 5 tasks", paper.seconds, " s", 20),
        ["Its peak memory", `${figure(paper.megabytes)} MB`, ""],
        atMost("32,492 vertices and 2 tasks", full.seconds, " s", 120),
        atMost("Its peak memory", full.megabytes, " MB", 2000),
        ["Its time, against a tenth of the vertices", `${figure(full.seconds / tenth.seconds)} times`, ""],
      ],
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
