import * as fs from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build, createServer } from "vite";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { permutationGlm, writeImage } from "voxstat";
import { browserPages, noChromium } from "../support/browser.ts";
import { ROOT, scratchFolders } from "../support/environment.ts";
import { serveFiles, serveFolder } from "../support/pages.ts";
import { smoothStudy } from "../support/studies.ts";

const open = browserPages();
const project = scratchFolders()();
const at = (...path) => join(project, ...path);
const LIBRARY = "/node_modules/voxstat/dist/browser/index.js";
const OPTIONS = { oneSample: true, tfce: true, shuffles: 100, threads: 2 };
const expected = { maxima: [] };

beforeAll(async () => {
  for (const name of ["package.json", "dist"])
    fs.cpSync(join(ROOT, name), at("node_modules/voxstat", name), { recursive: true });
  fs.cpSync(join(ROOT, "examples/electron"), project, { recursive: true });
  fs.renameSync(at("index.html"), at("electron.html"));
  const script = (from) =>
    `<script type="module">import * as voxstat from "${from}"; window.voxstat = voxstat;</script>`;
  fs.writeFileSync(at("index.html"), script("voxstat"));
  fs.writeFileSync(at("plain.html"), script(LIBRARY));
  const { data } = smoothStudy(1, [12, 12, 12], 400);
  await writeImage({ ...data, data: Float32Array.from(data.data) }, at("data.nii"));
  expected.maxima = [
    ...(await permutationGlm({ data: at("data.nii"), ...OPTIONS, backend: "wasm" })).contrasts[0].tfce.nullMaxima,
  ];
});

async function visit(server, path) {
  onTestFinished(() => server.close());
  const { page, errors } = await open();
  await page.goto(server.address + path);
  return { page, errors };
}

/** The null maxima, or the error's message. */
async function run(page, bytes = fs.readFileSync(at("data.nii")), more = {}) {
  await page.waitForFunction("window.voxstat");
  return page.evaluate(
    ([text, options]) =>
      window.voxstat
        .permutationGlm({ data: new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]), ...options })
        .then(
          ({ contrasts }) => [...contrasts[0].tfce.nullMaxima],
          (error) => error.message,
        ),
    [bytes.toString("base64"), { ...OPTIONS, ...more }],
  );
}

describe.skipIf(noChromium)("the library equals Node's WASM run", () => {
  test("from a plain module script, loading no engine or viewer before it is needed", async () => {
    const fetched = [];
    const { page, errors } = await visit(await serveFiles((path) => fetched.push(path) && at(path)), "/plain.html");
    await page.waitForFunction("window.voxstat");
    expect(fetched.join()).not.toMatch(/wasm|worker/);
    expect([await run(page), errors, await page.evaluate("crossOriginIsolated")]).toEqual([expected.maxima, [], false]);
    expect(fetched.join()).not.toMatch(/viewer|page-/);
    expect(await run(page, undefined, { memory: "5MB" })).toEqual(expected.maxima);
  });

  test("on gzip of several members, or with bytes after it, but not with a wrong checksum", async () => {
    const [{ page }, plain] = [await visit(await serveFolder(project), "/plain.html"), fs.readFileSync(at("data.nii"))];
    const whole = gzipSync(plain);
    const members = Buffer.concat([gzipSync(plain.subarray(0, 900_001)), gzipSync(plain.subarray(900_001))]);
    for (const bytes of [
      members,
      Buffer.concat([whole, Buffer.alloc(99)]),
      Buffer.concat([members, Buffer.from("junk")]),
    ])
      expect(await run(page, bytes)).toEqual(expected.maxima);
    expect(await run(page, Buffer.from(whole.with(-6, whole.at(-6) ^ 1)))).toMatch(/gzip stream is damaged/);
    expect(await run(page, whole.subarray(0, -5))).toMatch(/gzip stream is damaged/);
  });

  test("from another origin, where the worker's file is out of reach", async () => {
    const other = await serveFolder(project);
    onTestFinished(() => other.close());
    fs.writeFileSync(
      at("far.html"),
      fs.readFileSync(at("plain.html"), "utf8").replace(LIBRARY, other.address + LIBRARY),
    );
    expect(await run((await visit(await serveFolder(project), "/far.html")).page)).toEqual(expected.maxima);
  });

  test("through Vite's build", async () => {
    await build({ root: project, configFile: false, logLevel: "error" });
    const { page, errors } = await visit(await serveFolder(at("dist")), "/index.html");
    expect([await run(page), errors]).toEqual([expected.maxima, []]);
  });

  test("through Vite's development server", async () => {
    const vite = await (
      await createServer({
        root: project,
        configFile: false,
        logLevel: "error",
        server: { host: "127.0.0.1", port: 0 },
      })
    ).listen();
    const { page } = await visit({ address: vite.resolvedUrls.local[0], close: () => vite.close() }, "");
    expect(await run(page)).toEqual(expected.maxima);
  });

  test("in the Electron example's page, under its strict content security policy", async () => {
    const { page, errors } = await visit(await serveFolder(project), "/electron.html");
    await page.setInputFiles("#data", at("data.nii"));
    const { contrasts } = await permutationGlm({ data: at("data.nii"), ...OPTIONS, shuffles: 1000, backend: "wasm" });
    await page.locator("output", { hasText: /\.$/ }).waitFor();
    expect([await page.textContent("output"), errors]).toEqual([
      `${contrasts[0].tfce.significant} voxels are significant.`,
      [],
    ]);
  });
});
