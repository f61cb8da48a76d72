// Debian's Chromium, driven by Playwright.
import { chromium } from "playwright-core";
import { afterAll } from "vitest";
import { lacks } from "./environment.ts";

const CHROMIUM = "/usr/bin/chromium";

export const noChromium = lacks(CHROMIUM, "--version");

/** Returns a function that opens a page, with a list of its errors. The browser is closed after the file's tests. */
export function browserPages(...flags) {
  const started = [];
  afterAll(() => Promise.all(started.map(async (browser) => (await browser).close())));
  return async (options = {}) => {
    if (started.length === 0)
      started.push(chromium.launch({ executablePath: CHROMIUM, args: ["--no-sandbox", ...flags] }));
    const [page, errors] = [await (await started[0]).newPage(options), []];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    return { page, errors };
  };
}
