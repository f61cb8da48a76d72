/** Junction trees and EM beside pyAgrum. */
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { compileNetwork, convertNetwork, type Network, networkLearn } from "voxstat";
import { seeded } from "../../examples/random.ts";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { indices } from "../../ts/data/frame.ts";
import { atLeast, atMost, best, figure, referenceData, verdict, wholeCommand } from "../measure.ts";
import { installPeers, python, pythonVersionOf } from "../peers.ts";

const TARGETS: Record<string, number> = { alarm: 10, munin: 5 };
const CASES = 5000;

const pathOf = (name: string): string => referenceData("bayes-nets", "bif", `${name}.bif.gz`);

async function elapsed(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** The least ms of as many runs as fit in half a second, as for the peer. */
async function allMarginals(network: Network): Promise<{ ms: number; entries: number }> {
  const found = { ms: Infinity, entries: 0 };
  for (const start = performance.now(); performance.now() - start < 500; ) {
    const began = performance.now();
    const model = await compileNetwork({ network });
    await model.marginals();
    Object.assign(found, { ms: Math.min(found.ms, performance.now() - began), entries: model.tree.entries });
    await model.dispose();
  }
  return found;
}

const chain = (length: number): Network => ({
  variables: indices(length).map((i) => ({
    name: `v${i}`,
    states: ["a", "b"],
    parents: i ? [`v${i - 1}`] : [],
    table: i ? [0.9, 0.1, 0.2, 0.8] : [0.5, 0.5],
  })),
});

export async function* bench(): AsyncGenerator<string> {
  installPeers(["pyagrum"]);
  const [folder, peer, rows] = [
    mkdtempSync(join(tmpdir(), "voxstat-bench-")),
    `pyAgrum ${pythonVersionOf("pyagrum")}`,
    [] as string[][],
  ];
  // The JavaScript is compiled as it runs.
  await allMarginals(chain(40));
  for (const name of readdirSync(referenceData("bayes-nets", "bif")).map((file) => file.split(".")[0])) {
    const { network } = await convertNetwork({ network: pathOf(name) });
    // pyAgrum reads no names such as <5 or Asy/Patch.
    const renamed = network.variables.map((own) => ({ ...own, states: own.states.map((_, i) => `s${i}`) }));
    const isPlain = network.variables.every(({ states }) => states.every((state) => /^\w+$/.test(state)));
    writeFileSync(
      join(folder, `${name}.bif`),
      isPlain
        ? gunzipSync(readFileSync(pathOf(name)))
        : ((await convertNetwork({ network: { variables: renamed } })).bif?.text ?? ""),
    );
    const [{ ms, entries }, theirs, target] = [
      await allMarginals(network),
      python("networks.py", join(folder, `${name}.bif`)),
      TARGETS[name] ?? 1,
    ];
    rows.push([
      name,
      figure(network.variables.length),
      figure(entries),
      `${figure(ms)} ms`,
      `${figure(theirs)} ms`,
      figure(theirs / ms),
      `${target}: ${verdict(theirs / ms >= target)}`,
    ]);
  }
  yield markdownTable(["Network", "Variables", "Entries", "Ours", peer, "Speed-up", "Target"], rows);

  const [network, { uniform }, data] = [pathOf("alarm"), seeded(1), join(folder, "cases.csv")];
  const model = await compileNetwork({ network });
  const { columns, rows: complete } = await model.sample(CASES);
  const cases = complete.map((row) =>
    Object.fromEntries(columns.map((name) => [name, uniform() < 0.2 ? null : row[name]])),
  );
  writeFileSync(data, [columns, ...cases.map((row) => columns.map((name) => row[name] ?? "?"))].join("\n"));
  const em = (maxIterations: number) => () =>
    elapsed(() => networkLearn({ network, data, maxIterations, tolerance: 0, threads: 1 }));
  const ms = await best({ batch: () => elapsed(() => model.batch(cases)), few: em(1), many: em(41) }, 3);
  const [ours, theirs] = [(ms.many - ms.few) / 40, python("networks.py", join(folder, "alarm.bif"), data)];
  const [short, long] = [(await allMarginals(chain(10_000))).ms, (await allMarginals(chain(100_000))).ms];
  const whole = wholeCommand(["network-infer", "--network", pathOf("munin"), "--out", join(folder, "result")]);
  rmSync(folder, { recursive: true });
  yield markdownTable(
    ["One thread", "Measured", "Target"],
    [
      atMost("All marginals of a case of alarm, in a batch of 5,000", (1000 * ms.batch) / CASES, " µs", 20),
      atLeast(
        `An iteration of EM on them, with 20% missing (${figure(ours)} ms), as a speed-up on ${peer} (${figure(theirs)} ms)`,
        theirs / ours,
        " times",
        20,
      ),
      [`A chain of 100,000 variables (${figure(long)} ms), against one of 10,000`, `${figure(long / short)} times`, ""],
      [
        "The whole command on munin, and its peak memory",
        `${figure(whole.seconds)} s, ${figure(whole.megabytes)} MB`,
        "",
      ],
    ],
  );
}
