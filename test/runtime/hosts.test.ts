import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { permutationGlm, readResult } from "voxstat";
import { bits } from "../support/bits.ts";
import { CLI, expectRefusal, ROOT, scratchFolders, voxstat } from "../support/environment.ts";
import { writeSmallStudy } from "../support/studies.ts";

const scratch = scratchFolders();
const job = { data: join(scratch(), "data.nii"), oneSample: true, shuffles: 50 };

function node(flags, script, cwd = ROOT) {
  const program = `import { permutationGlm } from "voxstat"; const job = ${JSON.stringify(job)}; ${script}`;
  const { stdout, stderr } = spawnSync(process.execPath, [...flags, "--input-type=module", "-e", program], {
    cwd,
    encoding: "utf8",
  });
  return stdout.trim() || stderr;
}

beforeAll(() => writeSmallStudy(job.data));

describe("what Electron requires", () => {
  test("arrays are in memory that JavaScript allocated, not external", () => {
    const script = `const held = () => (gc(), gc(), process.memoryUsage().arrayBuffers), before = held();
      const result = await permutationGlm({ data: Array.from({ length: 20 }, (_, i) => [Math.sin(i)]), oneSample: true, shuffles: 2 ** 20, backend: "native" });
      console.log(held() - before > 0.9 * result.contrasts[0].pointwise.nullMaxima.byteLength);`;
    expect(node(["--expose-gc"], script)).toBe("true");
  });

  test("the native module is taken from outside the archive", () => {
    const folder = scratch();
    const [packed, unpacked] = ["app.asar", "app.asar.unpacked"].map((name) =>
      join(folder, name, "node_modules/voxstat"),
    );
    for (const name of ["package.json", "dist"]) fs.cpSync(join(ROOT, name), join(packed, name), { recursive: true });
    fs.cpSync(join(ROOT, "engine"), join(unpacked, "engine"), { recursive: true });
    expect(node([], "console.log((await permutationGlm(job)).about.run.backend)", join(folder, "app.asar"))).toBe(
      "native",
    );
  });
});

describe("after a failure the next call works", () => {
  test("WASM runs out of memory", () => {
    const script = `const large = { shape: [100, 100, 100, 10], data: Float32Array.from({ length: 1e7 }, (_, i) => i) };
      const error = await permutationGlm({ ...job, data: large, backend: "wasm" }).catch((reason) => reason);
      console.log(error.code, (await permutationGlm({ ...job, backend: "wasm" })).shuffles.run);`;
    expect(node(["--wasm-max-mem-pages=500"], script)).toBe("OUT_OF_MEMORY 50");
  });

  test("a worker dies", async () => {
    const post = Worker.prototype.postMessage;
    const dying = vi.spyOn(Worker.prototype, "postMessage").mockImplementation(function (call) {
      return call.request?.includes('"work"') ? this.terminate() : post.call(this, call);
    });
    await expectRefusal(permutationGlm({ ...job, backend: "wasm" }), "INTERNAL", /A WASM worker stopped/);
    dying.mockRestore();
    expect((await permutationGlm({ ...job, backend: "wasm" })).shuffles.run).toBe(50);
  });

  test("a refused job leaves its worker fit for the next", async () => {
    const post = vi.spyOn(Worker.prototype, "postMessage");
    const options = { ...job, backend: "wasm", threads: 1 };
    const first = await permutationGlm(options);
    const worker = post.mock.contexts.at(-1);
    await expectRefusal(permutationGlm({ ...options, alpha: 0.05, design: [[1]] }), "INVALID_OPTION", /design/);
    const second = await permutationGlm(options);
    const workers = post.mock.contexts.slice();
    post.mockRestore();
    expect([second.contrasts, workers.at(-1) === worker]).toEqual([first.contrasts, true]);
  });

  test("the disk takes no more, and the earlier result stays whole", async () => {
    const flags = ["permutation-glm", "--data", job.data, "--one-sample", "--force", "--out", scratch()];
    voxstat(flags);
    const state = async () => [fs.readdirSync(flags.at(-1)), bits(await readResult(flags.at(-1)))];
    const before = await state();
    const { status, stderr } = spawnSync(
      "sh",
      ["-c", 'ulimit -f 12; exec "$@"', "sh", process.execPath, CLI, ...flags, "--shuffles", "99"],
      { encoding: "utf8" },
    );
    expect([status, stderr, await state()]).toEqual([2, expect.stringContaining("cannot write here"), before]);
    expect(voxstat(flags).status).toBe(0);
  });
});
