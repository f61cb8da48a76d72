import { execSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { permutationGlm, readResult, writeImage, writeResult } from "voxstat";
import { simulateStudy } from "../../examples/study.ts";
import { range } from "../support/algebra.ts";
import { bits } from "../support/bits.ts";
import { browserPages, noChromium } from "../support/browser.ts";
import { CLI, scratchFolders, voxstat } from "../support/environment.ts";
import { drop, startApp } from "../support/pages.ts";

const [scratch, open] = [scratchFolders(), browserPages()];
const cwd = scratch();
const HOSTILE = `<script>alert(1)</script>"'$(touch hit)`;
const [TABLE, COLUMN] = [`<img src=x onerror=alert(1)>'$(touch hit)\n.csv`, "<b>age"];
const files = (...names) => Object.fromEntries(names.map((name) => [name, fs.readFileSync(join(cwd, name))]));
let app: Awaited<ReturnType<typeof startApp>>;

beforeAll(async () => {
  const { data, mask } = await simulateStudy(12);
  await writeImage(data, join(cwd, "maps.nii.gz"));
  await writeImage(mask, join(cwd, "mask.nii.gz"));
  const rows = range(12).map((i) => `${i % 2 ? HOSTILE : "b"}\t${Math.sin(i)}\n`);
  fs.writeFileSync(join(cwd, TABLE), `group\t${COLUMN}\n${rows.join("")}`);
  app = await startApp();
});
afterAll(() => app.close());

test.each([
  ["/", {}, 200],
  ["/app.js?v=1", { headers: { host: "localhost:9" } }, 200],
  ["/", { headers: { host: "example.invalid" } }, 403],
  ["/../cli.js", {}, 404],
  ["/%2e%2e/%2e%2e/package.json", {}, 404],
  ["/.stamp", {}, 404],
  ["/", { method: "POST" }, 405],
])("the server answers %s %j with %i", async (path, options, status) => {
  const [response] = await once(request(app.address, { path, ...options }).end(), "response");
  expect(response.resume().statusCode).toBe(status);
});

test("a port that is taken is named", () => {
  const { status, stderr } = voxstat(["web", "--no-open", "--port", new URL(app.address).port]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("another program has it")]);
});

describe.skipIf(noChromium)("in Chromium", () => {
  async function visit() {
    const { page, errors } = await open();
    page.on("dialog", (dialog) => errors.push(dialog.message()) && dialog.dismiss());
    page.on(
      "request",
      (own) => /^https?:/.test(own.url()) && !own.url().startsWith(app.address) && errors.push(own.url()),
    );
    await page.goto(app.address);
    return { page, errors, report: page.frameLocator("iframe"), field: (name) => page.locator(`#option-${name}`) };
  }

  test("from dropped files to a download that equals Node's WASM run and the command shown", async () => {
    const { page, errors, report, field } = await visit();
    await drop(page, "#drop", files("maps.nii.gz", "mask.nii.gz", TABLE));
    await field("formula").fill(`~ group + \`${COLUMN}\``);
    await field("test").fill("group");
    await field("tfce").check();
    await field("shuffles").fill("200");
    await page.locator("#design th", { hasText: COLUMN }).waitFor();
    await page.click("#run");
    expect(await report.locator("h2").first().textContent()).toBe(`group: b − ${HOSTILE}`);
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
    await download.saveAs(join(cwd, "result.zip"));

    const options = { formula: `~ group + \`${COLUMN}\``, test: "group", tfce: true, shuffles: 200, backend: "wasm" };
    const inputs = { data: join(cwd, "maps.nii.gz"), mask: join(cwd, "mask.nii.gz"), covariates: join(cwd, TABLE) };
    await writeResult(await permutationGlm({ ...inputs, ...options }), join(cwd, "node"));
    const command = (await page.textContent("#command")).replace("voxstat", `"${process.execPath}" "${CLI}"`);
    execSync(`${command} --backend wasm`, { cwd, stdio: "pipe" });
    const [inPage, inNode, byCommand] = await Promise.all(
      ["result.zip", "node", "result"].map((name) => readResult(join(cwd, name))),
    );
    expect(bits(inPage.contrasts)).toBe(bits(inNode.contrasts));
    expect(bits([inPage.contrasts, inPage.about.inputs])).toBe(bits([byCommand.contrasts, byCommand.about.inputs]));
    expect([errors, fs.existsSync(join(cwd, "hit"))]).toEqual([[], false]);
  });

  test("by keyboard: the example is cancelled, fails clearly, and then runs", async () => {
    const { page, errors, report, field } = await visit();
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await page.locator("#run:focus").waitFor();
    await field("shuffles").fill("1000000");
    await page.locator("#run").press("Enter");
    await page.locator("#status", { hasText: /Computing: [1-9]/ }).waitFor();
    await page.keyboard.press("Enter");
    await page.locator("#status", { hasText: "Cancelled." }).waitFor();
    await field("shuffles").fill("many");
    await page.keyboard.press("Enter");
    await page.locator("#error", { hasText: "“Shuffles” must be a whole number" }).waitFor();
    await field("shuffles").fill("100");
    await page.keyboard.press("Enter");
    expect([await report.locator("h2").first().textContent(), errors]).toEqual(["mean", []]);
  });

  test("drops add up, and the page says where the files went", async () => {
    const { page } = await visit();
    const maps = fs.readFileSync(join(cwd, "maps.nii.gz"));
    for (const [dropped, said] of [
      [{ "people.csv": Buffer.from("age\n1\n") }, "Data: people.csv."],
      [{ "a.nii.gz": maps }, "Data: a.nii.gz. Covariates: people.csv."],
      [{ "b.nii.gz": maps, "two.grp": Buffer.from("1\n") }, /Data: 2 files.*two.grp.*randomise's -e/],
    ]) {
      await drop(page, "#drop", dropped);
      await expect.poll(() => page.textContent("#status")).toMatch(said);
    }
  });

  test("opens a result folder", async () => {
    const [{ page, report }, out] = [await visit(), scratch()];
    await writeResult(await permutationGlm({ data: join(cwd, "maps.nii.gz"), oneSample: true, shuffles: 30 }), out);
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#open-folder")]);
    await chooser.setFiles(out);
    expect(await report.locator("header").textContent()).toContain("30 sign flips");
  });
});
