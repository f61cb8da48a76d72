/** ALE and spline meta-regression beside NiMARE, and all three methods on a corpus the size of Neurosynth. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type AleOptions, ale, aleContrast, type CbmrOptions, cbmr, mkda, readImage } from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { encodeTsv } from "../../ts/io/tsv.ts";
import { atLeast, atMost, best, figure, referenceData, wholeCommand } from "../measure.ts";
import { scatteredFoci } from "../meta/foci.ts";
import { installPeers, python, pythonVersionOf } from "../peers.ts";

const [foci, mask] = [
  referenceData("cbma-emotion", "foci.tsv"),
  referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz"),
];

/** In ms, from the difference of two runs. */
const perDraw =
  (analysis: typeof ale | typeof mkda, draws: number, more: Partial<AleOptions> = {}) =>
  async (): Promise<number> => {
    const seconds = async (count: number): Promise<number> =>
      (await analysis({ foci, mask, threads: 1, ...more, draws: count })).about.run.seconds;
    return (1000 * ((await seconds(draws)) - (await seconds(0)))) / draws;
  };

const fit = (more: Partial<CbmrOptions>) => async (): Promise<number> =>
  (await cbmr({ foci, mask, threads: 1, ...more })).about.run.seconds;

export async function* bench(): AsyncGenerator<string> {
  installPeers(["nimare", "torch"]);
  const [folder, brain, peer] = [
    mkdtempSync(join(tmpdir(), "voxstat-bench-")),
    await readImage(mask),
    `NiMARE ${pythonVersionOf("nimare")}`,
  ];
  const command = (name: string, input: string, ...flags: string[]) =>
    wholeCommand([name, "--foci", input, "--mask", mask, ...flags, "--out", join(folder, "result"), "--force"]);
  const ms = await best({ ale: perDraw(ale, 2000), mkda: perDraw(mkda, 2000) }, 2);
  const once = await best(
    {
      wasm: perDraw(ale, 1000, { backend: "wasm" }),
      tenfold: perDraw(ale, 200, { foci: scatteredFoci(brain, 4370, 24_220, 1) }),
      peer: () => python("meta.py", "ale", foci, mask),
    },
    1,
  );
  const [first, second] = [1, 2].map((seed) => scatteredFoci(brain, 200, 2000, seed, 0.3));
  const subtraction = await aleContrast({ foci: first, otherFoci: second, mask });
  yield markdownTable(
    ["ALE and MKDA", "Measured", "Target"],
    [
      atLeast(
        `One ALE draw on one thread (${figure(ms.ale)} ms), as a speed-up on ${peer} (${figure(once.peer)} ms)`,
        once.peer / ms.ale,
        " times",
        25,
      ),
      ["The same in WASM", `${figure(once.wasm)} ms`, ""],
      ["With ten times the foci, against that", `${figure(once.tenfold / ms.ale)} times`, ""],
      ["One MKDA draw", `${figure(ms.mkda)} ms`, ""],
      ["The whole `ale` command, with 5,000 draws", `${figure(command("ale", foci).seconds)} s`, ""],
      atMost(
        "200 against 200 experiments: 10,000 shuffles, and 5,000 draws of each",
        subtraction.about.run.seconds,
        " s",
        120,
      ),
    ],
  );

  const { coarse } = await best({ coarse: fit({}) }, 3);
  const seconds = await best(
    {
      fine: fit({ spacing: 10 }),
      penalised: fit({ spacing: 10, penalize: true }),
      peer: () => Math.min(60, python("meta.py", "cbmr", foci, mask) / 1000),
    },
    1,
  );
  yield markdownTable(
    ["Spline meta-regression, one thread", "Measured", "Target"],
    [
      atMost(
        `The whole call at 20 mm, which takes ${peer} ${seconds.peer < 60 ? figure(seconds.peer) : "over 60"} s`,
        coarse,
        " s",
        1,
      ),
      atMost("At 10 mm, where these foci are too few for the fit to converge: its 100 steps", seconds.fine, " s", 10),
      ["At 10 mm, choosing the penalty", `${figure(seconds.penalised)} s`, ""],
      atMost("The command's peak memory at 10 mm", command("cbmr", foci, "--spacing", "10").megabytes, " MB", 300),
    ],
  );

  const large = join(folder, "large.tsv");
  writeFileSync(large, encodeTsv(scatteredFoci(brain, 15_000, 500_000, 1, 1 / 3)));
  const rows = [["ale", "--draws", "20"], ["mkda", "--draws", "20"], ["cbmr"]].map(([name, ...flags]) => {
    const { seconds, megabytes } = command(name, large, ...flags);
    return atMost(`\`${[name, ...flags].join(" ")}\` (${figure(seconds)} s): peak memory`, megabytes, " MB", 2000);
  });
  rmSync(folder, { recursive: true });
  yield markdownTable(["15,000 experiments with 500,000 foci", "Measured", "Target"], rows);
}
