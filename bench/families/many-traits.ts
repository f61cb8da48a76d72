/** The tests of many traits, beside aSPU in NumPy. */
import { type ManyTraitTestOptions, manyTraitTest } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { twoSamples } from "../../validate/traits/settings.ts";
import { best, figure } from "../measure.ts";
import { installPeers, python } from "../peers.ts";

export async function* bench(): AsyncGenerator<string> {
  installPeers(["numpy", "scipy"]);
  const study = twoSamples("autoregressive", seeded(1));
  const { normal } = seeded(2);
  const wide = study.data.map(() => new Float64Array(4000).map(normal));
  const timed = (more: Partial<ManyTraitTestOptions>) => async (): Promise<number> =>
    1000 * (await manyTraitTest({ ...study, threads: 1, ...more })).about.run.seconds;
  const ms = await best({
    aSPU: timed({ methods: ["spu"] }),
    "aSPU in vectorised NumPy": () => python("aspu.py"),
    Thresholding: timed({ methods: ["thresholding"] }),
    "Sparse projection": timed({ methods: ["sparseProjection"] }),
    "All three": timed({}),
    "All three, at ten times the traits": timed({ data: wide }),
  });
  yield markdownTable(
    ["200 subjects, 400 traits, 1,000 shuffles, one thread", "Time"],
    Object.entries(ms).map(([name, time]) => [name, `${figure(time)} ms`]),
  );
}
