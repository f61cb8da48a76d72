/** FLAME on a whole brain, beside PyMARE's REML. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Image, type MixedEffectsOptions, mixedEffects, readImage, writeImage } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { indices } from "../../ts/data/frame.ts";
import { atLeast, atMost, best, figure, referenceData, wholeCommand } from "../measure.ts";
import { installPeers, python, pythonVersionOf } from "../peers.ts";

const [INPUTS, FOR_PEER] = [30, 20_000];

/** CPU ms on one thread, from the end of reading to the result. */
const beyondReading = (options: MixedEffectsOptions) => async (): Promise<number> => {
  let began = process.cpuUsage();
  const onProgress: MixedEffectsOptions["onProgress"] = ({ stage }) => {
    if (stage === "reading") began = process.cpuUsage();
  };
  await mixedEffects({ ...options, threads: 1, onProgress });
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1000;
};

export async function* bench(): AsyncGenerator<string> {
  installPeers(["pymare"]);
  const mask: Image = await readImage(referenceData("cbma-mni-mask", "MNI152_2x2x2_brainmask.nii.gz"));
  const [{ normal, uniform }, voxels] = [seeded(1), indices(mask.data.length).filter((i) => mask.data[i])];
  const [cope, varcope] = [0, 1].map(() =>
    indices(INPUTS).map(() => ({ ...mask, data: new Float32Array(mask.data.length) })),
  );
  for (const k of indices(INPUTS)) {
    for (const i of voxels) {
      varcope[k].data[i] = 0.1 + 1.8 * uniform();
      cope[k].data[i] = Math.sqrt(1 + varcope[k].data[i]) * normal();
    }
  }
  const design = indices(INPUTS).map((k) => [1, k % 2, normal()]);
  const study = { cope, varcope, mask, design, contrasts: [0, 1, 0] };
  const tenfold = <T>(all: T[]): T[] => indices(10).flatMap(() => all);
  const folder = mkdtempSync(join(tmpdir(), "voxstat-bench-"));
  const at = (name: string): string => join(folder, name);
  try {
    const sample = [...cope, ...varcope].flatMap(({ data }) => voxels.slice(0, FOR_PEER).map((i) => data[i]));
    writeFileSync(at("peer.raw"), Float64Array.from([...design.flat(), ...sample]));
    const ms = await best(
      {
        first: beyondReading(study),
        peer: () => (python("mixed_effects.py", at("peer.raw"), String(INPUTS), "3") * voxels.length) / 1000,
      },
      3,
    );
    const once = await best(
      {
        second: beyondReading({ ...study, method: "flame2" }),
        hybrid: beyondReading({ ...study, method: "flame12" }),
        tenfold: beyondReading({ ...study, cope: tenfold(cope), varcope: tenfold(varcope), design: tenfold(design) }),
      },
      1,
    );
    for (const [name, maps] of Object.entries({ cope, varcope, mask: [mask] })) {
      const data = new Float32Array(maps.length * mask.data.length);
      for (const [k, map] of maps.entries()) data.set(map.data, k * mask.data.length);
      await writeImage({ ...mask, shape: [...mask.shape.slice(0, 3), maps.length], data }, at(`${name}.nii`));
    }
    writeFileSync(at("design.txt"), design.map((row) => `${row.join(" ")}\n`).join(""));
    const files = ["cope", "varcope", "mask"].flatMap((name) => [`--${name}`, at(`${name}.nii`)]);
    const whole = wholeCommand([
      "mixed-effects",
      ...files,
      "--design",
      at("design.txt"),
      "--contrasts",
      "0,1,0",
      "--out",
      at("result"),
    ]);
    const plain = (what: string, value: number, unit: string): string[] => [what, `${figure(value)}${unit}`, ""];
    yield markdownTable(
      [`${voxels.length.toLocaleString("en-US")} voxels, ${INPUTS} inputs, 3 columns`, "Measured", "Target"],
      [
        plain("FLAME 1 with its maps, per voxel", (1000 * ms.first) / voxels.length, " µs"),
        plain(`PyMARE ${pythonVersionOf("pymare")}'s REML, per voxel`, (1000 * ms.peer) / voxels.length, " µs"),
        atLeast("Their ratio", ms.peer / ms.first, "", 10),
        atMost("FLAME 1", ms.first / 1000, " s", 2),
        plain("With ten times the inputs", once.tenfold / 1000, " s"),
        plain("FLAME 1+2 by quadrature", once.hybrid / 1000, " s"),
        atMost("The second stage at every voxel, by quadrature", once.second / 1000, " s", 10),
        plain("The whole command on all cores, with its files and report", whole.seconds, " s"),
        plain("Its peak memory", whole.megabytes, " MB"),
      ],
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
