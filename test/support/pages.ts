// Servers on loopback for the browser tests.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { CLI } from "./environment.ts";

/** `find` gives the file for a path. */
export async function serveFiles(find) {
  const server = createServer(async ({ url }, response) => {
    const path = find(new URL(url, "http://localhost").pathname);
    const body = await readFile(path).catch(() => undefined);
    const headers = {
      "Content-Type": path.endsWith(".js") ? "text/javascript" : "text/html",
      "Access-Control-Allow-Origin": "*",
    };
    response.writeHead(body ? 200 : url === "/favicon.ico" ? 204 : 404, headers).end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { address: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}

export const serveFolder = (folder) => serveFiles((path) => join(folder, path));

export async function startApp() {
  const child = spawn(process.execPath, [CLI, "web", "--no-open"]);
  const [address] = /http:\S+/.exec(String((await once(child.stdout, "data"))[0]));
  return { address, close: () => child.kill("SIGINT") && once(child, "exit") };
}

/** Drops files, given as `{name: bytes or text}`, on an element. */
export async function drop(page, selector, files) {
  const encoded = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString("base64")]);
  const dataTransfer = await page.evaluateHandle((all) => {
    const transfer = new DataTransfer();
    for (const [name, text] of all)
      transfer.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name));
    return transfer;
  }, encoded);
  await page.dispatchEvent(selector, "drop", { dataTransfer });
}
