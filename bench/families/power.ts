/** One sample size, beside statsmodels. */
import { power } from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { best, figure } from "../measure.ts";
import { installPeers, python, pythonVersionOf } from "../peers.ts";

const timed = (effectSize: number) => async (): Promise<number> =>
  1000 * (await power({ effectSize, alpha: 1.1387e-6 })).about.run.seconds;

export async function* bench(): AsyncGenerator<string> {
  installPeers(["statsmodels"]);
  const ms = await best({ ours: timed(1.161), larger: timed(0.305), peer: () => python("power.py") }, 3);
  yield markdownTable(
    ["One-sample t at a level of 1.1387e-6", "Time"],
    [
      ["34 subjects, with the power curve", `${figure(ms.ours)} ms`],
      ["Ten times the subjects, with the power curve", `${figure(ms.larger)} ms`],
      [`34 subjects and no curve, by statsmodels ${pythonVersionOf("statsmodels")}`, `${figure(ms.peer)} ms`],
    ],
  );
}
