// report.html in Chromium, opened from disk.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { permutationGlm, writeResult } from "voxstat";
import { range } from "../support/algebra.ts";
import { browserPages, noChromium } from "../support/browser.ts";
import { scratchFolders } from "../support/environment.ts";
import { ciftiOf, noiseRows, sheet, smallBrain, surfaceOf } from "../support/meshes.ts";

const scratch = scratchFolders();
const withWebGl = browserPages("--use-angle=swiftshader", "--enable-unsafe-swiftshader");
const withoutWebGl = browserPages("--disable-3d-apis");
const MODEL = { oneSample: true, shuffles: 200, threads: 1 };
const HOSTILE = `</script><script>document.title="x"</script><!-- "'\n$(x)`;

/** Stored front to back, top to bottom and right to left, with a positive blob on the left and a negative one on the right. */
function volumeStudy() {
  const [shape, affine] = [
    [14, 12, 10],
    [
      [0, 0, -4, 18],
      [-3, 0, 0, 20],
      [0, -3, 0, 15],
      [0, 0, 0, 1],
    ],
  ];
  const blob = (v, [i, j, k]) =>
    Math.exp(-(Math.hypot((v % 14) - i, (Math.floor(v / 14) % 12) - j, Math.floor(v / 168) - k) ** 2) / 4);
  const rows = noiseRows(1, 12, 1680).map((row) =>
    row.map((noise, v) => noise - 0.5 + 9 * blob(v, [3, 3, 7]) - 4 * blob(v, [10, 8, 2])),
  );
  const mask = { shape, affine, data: Uint8Array.from(range(1680), (v) => Number(v % 14 > 1)) };
  return { data: { shape: [...shape, 12], affine, data: Float32Array.from(rows.flat()) }, mask };
}

async function report(options, change = (result) => result) {
  const [result, out] = [change(await permutationGlm({ ...MODEL, ...options })), scratch()];
  await writeResult(result, out);
  return { contrast: result.contrasts[0], file: join(out, "report.html") };
}

async function open(file, pages = withWebGl, options = {}) {
  const [{ page, errors }, requests] = [await pages({ viewport: { width: 700, height: 900 }, ...options }), []];
  page.on("request", (request) => /^(data|file|blob):/.test(request.url()) || requests.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  return { page, errors, requests };
}

/** The number and the mean place, in shares of the picture, of the warm, cold and marking pixels. */
const colours = (canvas) =>
  canvas.evaluate((own) => {
    const { data, width, height } = own.getContext("2d").getImageData(0, 0, own.width, own.height);
    const find = (is) => {
      let [count, x, y] = [0, 0, 0];
      for (let i = 0; i < width * height; i++)
        if (is(...data.subarray(4 * i, 4 * i + 3)))
          [count, x, y] = [count + 1, x + (i % width), y + Math.floor(i / width)];
      return { count, x: x / count / width, y: y / count / height };
    };
    return {
      warm: find((r, _, b) => r > b + 60),
      cold: find((r, g, b) => b > r + 100 && b >= g),
      mark: find((r, g, b) => g > r + 100 && g > b + 30),
    };
  });

const soon = (read) => expect.poll(read, { timeout: 30_000 });
const readout = (figure) => soon(() => figure.locator("output").textContent());
const shownValue = async (figure) => Number((await figure.locator("output b").textContent()).split("= ")[1]);

describe.skipIf(noChromium)("the viewer", () => {
  test("a volume follows the controls, the rows, the pointer and the keys, with no request", async () => {
    const { contrast, file } = await report({ ...volumeStudy(), tail: "both", tfce: true });
    const { page, errors, requests } = await open(file);
    const [figure, axial, rows] = [".viewer", ".viewer canvas >> nth=2", "[data-place]"].map((s) => page.locator(s));
    const at = ({ x, y, z }) => `x = ${x}, y = ${y}, z = ${z} mm`;
    const [first, second] = contrast.clusters.rows;
    await readout(figure).toContain(at(first));
    expect(await figure.locator(".passing").textContent()).toBe(`Passing voxels: ${contrast.tfce.significant}`);
    // Left is on the left and the front at the top, and the crosshair is on the blob.
    const before = await colours(axial);
    expect([first.x < 0, first.y > 0, before.warm.x < 0.4, before.warm.y < 0.4]).toEqual([true, true, true, true]);

    await figure.getByRole("slider").fill("11");
    await soon(async () => (await colours(axial)).warm.count).toBeGreaterThan(before.warm.count);
    await figure.getByRole("combobox").selectOption("Pointwise");
    const expected = contrast.pointwise.pFwe.data.filter((p) => p <= 0.5).length;
    expect(await figure.locator(".passing").textContent()).toBe(`Passing voxels: ${expected}`);

    await rows.nth(1).click();
    await readout(figure).toContain(at(second));
    expect((await shownValue(figure)) / second.peak).toBeCloseTo(1, 2);
    expect(await figure.locator("output").textContent()).toContain(`p = ${Number(second.pFwe.toPrecision(3))}`);
    expect((await colours(axial)).cold.x).toBeGreaterThan(0.6);
    await rows.first().press("Enter");
    await readout(figure).toContain(at(first));
    await axial.press("ArrowRight");
    await readout(figure).toContain(at({ ...first, x: first.x + 4 }));
    // The box has 12 voxels across and 14 up, its margin included.
    const { width, height } = await axial.boundingBox();
    await axial.click({ position: { x: (1.5 / 12) * width, y: (1.5 / 14) * height } });
    await readout(figure).toContain(at({ x: -18, y: 14, z: first.z }));
    expect([errors, requests]).toEqual([[], []]);
  });

  test.each([
    ["vertex", 144],
    ["face", 242],
  ])("a row marks its %s on a mesh, and a click on the mark finds it again", async (noun, size) => {
    const rows = noiseRows(2, 12, size).map((row) => row.map((v, i) => v - 0.5 + ({ 30: 9, 100: 6 }[i] ?? 0)));
    const { contrast, file } = await report({ data: surfaceOf(rows), mesh: sheet(12, 12, 1) });
    const { page, errors } = await open(file);
    const figure = page.locator(".viewer");
    await readout(figure).toContain(`${noun} 30,`);
    for (const canvas of await figure.locator("canvas").all()) {
      await page.locator(`[data-place*='"vertex":100']`).first().click();
      await readout(figure).toContain(`${noun} 100,`);
      const [{ mark, warm }, { width, height }] = [await colours(canvas), await canvas.boundingBox()];
      expect(warm.count).toBeGreaterThan(0);
      await page.locator(`[data-place*='"vertex":30']`).first().click();
      await readout(figure).toContain(`${noun} 30,`);
      await canvas.click({ position: { x: mark.x * width, y: mark.y * height } });
      await readout(figure).toContain(`${noun} 100,`);
    }
    expect((await shownValue(figure)) / contrast.statistic.data[100]).toBeCloseTo(1, 2);
    await figure.locator("canvas").first().press("ArrowLeft");
    await soon(() => figure.textContent()).toContain("(turned)");
    expect(errors).toEqual([]);
  });

  test("each row of a CIFTI result leads to its own cortex or to the volume", async () => {
    const { locations, meshes, length } = smallBrain();
    const rows = noiseRows(3, 12, length).map((row) => row.map((v, i) => v - 0.5 + ({ 9: 9, 24: 7, 38: 5 }[i] ?? 0)));
    const { contrast, file } = await report({ data: ciftiOf(locations, rows), mesh: meshes });
    const { page, errors } = await open(file);
    expect(contrast.clusters.rows).toHaveLength(3);
    for (const [i, { structure, peak }] of contrast.clusters.rows.entries()) {
      await page.locator("[data-place]").nth(i).click();
      const figure = page.locator("[data-map]").nth(structure.startsWith("Cortex") ? 0 : 1);
      await soon(async () => (await shownValue(figure)) / peak).toBeCloseTo(1, 2);
    }
    expect(errors).toEqual([]);
  });

  test("twenty contrasts with hostile names work in a sandboxed frame", async () => {
    const { file } = await report(volumeStudy(), (result) => ({
      ...result,
      contrasts: range(20).map((i) => ({ ...result.contrasts[0], name: `${HOSTILE}${i}` })),
    }));
    const { page, errors } = await withWebGl();
    await page.setContent('<iframe sandbox="allow-scripts" width="400" height="600"></iframe>');
    await page
      .locator("iframe")
      .evaluate((frame, srcdoc) => Object.assign(frame, { srcdoc }), readFileSync(file, "utf8"));
    const sections = page.frameLocator("iframe").locator("section");
    await readout(sections.first()).toContain("t = ");
    expect(await sections.locator(".viewer").count()).toBeLessThan(3);
    await sections.nth(19).locator("[data-place]").first().click();
    await readout(sections.nth(19)).toContain("t = ");
    expect(await sections.nth(19).locator("h2").textContent()).toBe(`${HOSTILE}19`);
    expect(await page.frameLocator("iframe").locator("script:not([type])").count()).toBe(1);
    expect(errors).toEqual([]);
  });

  test.each([
    ["WebGL", withoutWebGl, {}],
    ["scripts", withWebGl, { javaScriptEnabled: false }],
  ])("without %s the pictures stay", async (_, pages, options) => {
    const { page, errors } = await open((await report(volumeStudy())).file, pages, options);
    const counts = ["figure img:visible", "svg:visible", "canvas, tr[tabindex]"].map((s) => page.locator(s).count());
    expect([await Promise.all(counts), errors]).toEqual([[11, 1, 0], []]);
    expect(await page.locator("img").evaluateAll((all) => all.every((img) => img.naturalWidth > 0))).toBe(true);
  });

  test("the pictures come back if the browser takes WebGL away", async () => {
    const [{ file }, { page }] = [await report(volumeStudy()), await withWebGl()];
    await page.addInitScript(() => {
      const { getContext } = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
        window[type] = getContext.call(this, type, ...rest);
        return window[type];
      };
    });
    await page.goto(pathToFileURL(file).href);
    await readout(page).toContain("t = ");
    await page.evaluate(() => window.webgl2.getExtension("WEBGL_lose_context").loseContext());
    await soon(() => page.locator("figure img").count()).toBe(11);
    expect(await page.locator("canvas, tr[tabindex]").count()).toBe(0);
  });
});
