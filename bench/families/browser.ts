/** The main job in Chromium beside the native engine, and the cost of importing the package. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chromium, type Page } from "playwright-core";
import { permutationGlm } from "voxstat";
import { markdownTable } from "../../scripts/docs-tables.ts";
import { atMost, best, figure, referenceData } from "../measure.ts";

const [data, mask] = ["contrasts.nii.gz", "mask.nii.gz"].map((name) => referenceData("pain21-contrasts", name));
const OPTIONS = { oneSample: true, tfce: true, shuffles: 5000, threads: 2 };

/** Keeps in `longest` the longest gap between its ticks, until a report appears. */
const WATCH = `{
  window.longest = 0;
  let last = performance.now();
  const timer = setInterval(() => {
    [longest, last] = [Math.max(longest, performance.now() - last), performance.now()];
    if (document.querySelector("iframe")) clearInterval(timer);
  }, 4);
}`;

/** The run's time and the longest block, in ms. */
async function inApp(page: Page, address: string): Promise<[number, number]> {
  await page.goto(address);
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#drop")]);
  await chooser.setFiles([data, mask]);
  for (const name of ["oneSample", "tfce"]) await page.check(`#option-${name}`);
  await page.getByText("Running", { exact: true }).click();
  await page.fill("#option-threads", String(OPTIONS.threads));
  await page.evaluate(WATCH);
  await page.click("#run");
  await page.locator("#status", { hasText: "Done in" }).waitFor({ timeout: 600_000 });
  const seconds = Number(await page.getAttribute("#result", "data-seconds"));
  return [1000 * seconds, await page.evaluate<number>("longest")];
}

function importing(): number {
  const script = 'const began = performance.now(); await import("voxstat"); console.log(performance.now() - began)';
  return Number(
    execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8", env: { NO_COLOR: "1" } }),
  );
}

export async function* bench(): AsyncGenerator<string> {
  const server = spawn(process.execPath, ["dist/cli.js", "web", "--no-open"]);
  const address = String(/http:\S+/.exec(String(await once(server.stdout, "data"))));
  const browser = await chromium.launch({ executablePath: "/usr/bin/chromium", args: ["--no-sandbox"] });
  try {
    const blocks: number[] = [];
    async function app(): Promise<number> {
      const page = await browser.newPage();
      const [time, block] = await inApp(page, address).finally(() => page.close());
      blocks.push(block);
      return time;
    }
    const native = async (): Promise<number> =>
      1000 * (await permutationGlm({ data, mask, ...OPTIONS })).about.run.seconds;
    const ms = await best({ native, app, importing }, 2);
    yield markdownTable(
      [`Chromium ${browser.version().split(".")[0]}, two workers`, "Measured", "Target"],
      [
        atMost(
          `The job (${figure(ms.app / 1000)} s), against native (${figure(ms.native / 1000)} s)`,
          ms.app / ms.native,
          " times",
          2,
        ),
        atMost("The longest block of the page's thread, in either run", Math.max(...blocks), " ms", 100),
        atMost('`import "voxstat"` in Node', ms.importing, " ms", 50),
      ],
    );
  } finally {
    await browser.close();
    server.kill("SIGINT");
  }
}
