/** Smooth fields on the 2 mm MNI grid, beside NumPy and SciPy. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type SimulateFieldOptions, simulateField } from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { product } from "../../ts/data/arrays.ts";
import { atLeast, best, figure, wholeCommand } from "../measure.ts";
import { installPeers, python } from "../peers.ts";

const [SHAPE, TENFOLD] = [
  [91, 109, 91],
  [196, 235, 196],
];

const perField = (options: SimulateFieldOptions) => async (): Promise<number> => {
  const began = process.cpuUsage();
  const { maxima } = await simulateField({ shape: SHAPE, count: 30, threads: 1, ...options });
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1000 / maxima.length;
};

const peer = (fwhm: number) => (): number => python("smooth_field.py", ...[fwhm, ...SHAPE].map(String));

function command(): ReturnType<typeof wholeCommand> {
  const out = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  const flags = `--shape ${SHAPE} --fwhm 3 --count 2000 --no-keep-fields --threads 2`.split(" ");
  try {
    return wholeCommand(["simulate-field", ...flags, "--out", out]);
  } finally {
    rmSync(out, { recursive: true });
  }
}

export async function* bench(): AsyncGenerator<string> {
  installPeers(["numpy", "scipy"]);
  const size = product(SHAPE);
  const ms = await best(
    {
      peer: peer(3),
      kept: perField({ fwhm: 3 }),
      widePeer: peer(6),
      wide: perField({ fwhm: 6 }),
      maxima: perField({ fwhm: 3, keepFields: false }),
      tenfold: perField({ fwhm: 3, keepFields: false, shape: TENFOLD }),
      heavy: perField({ fwhm: 3, keepFields: false, noise: "t", count: 5 }),
      varying: perField({ fwhmMap: Float32Array.from({ length: size }, (_, i) => 3 + (3 * i) / size) }),
    },
    3,
  );
  const whole = command();
  const against = (what: string, ours: number, theirs: number): string[] =>
    atLeast(
      `${what} (${figure(ours)} ms), as a speed-up on the peer (${figure(theirs)} ms)`,
      theirs / ours,
      " times",
      4,
    );
  yield markdownTable(
    ["One field of 91 × 109 × 91 voxels", "Measured", "Target"],
    [
      against("FWHM 3 voxels", ms.kept, ms.peer),
      against("FWHM 6 voxels", ms.wide, ms.widePeer),
      ["FWHM 3, keeping only the maximum", `${figure(ms.maxima)} ms`, ""],
      ["The same with ten times the voxels, against that", `${figure(ms.tenfold / ms.maxima)} times`, ""],
      ["The same with t noise", `${figure(ms.heavy)} ms`, ""],
      ["A FWHM that varies from 3 to 6", `${figure(ms.varying)} ms`, ""],
      ["The whole command for 2,000 maxima, on two threads", `${figure(whole.seconds)} s`, ""],
      ["Its peak memory", `${figure(whole.megabytes)} MB`, ""],
    ],
  );
}
