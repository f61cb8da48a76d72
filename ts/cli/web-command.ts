/** `voxstat web`: serves the app's static files on loopback. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdir, readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import type { Command } from "commander";
import { messageOf, stopIfCancelled, VoxstatError } from "../errors.ts";
import { inPackage } from "../host/node-engines.ts";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};
/** Any other name means that a foreign site has pointed its domain at this machine. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

export function webCommand(program: Command, signal: AbortSignal): void {
  program
    .command("web")
    .description("Opens the app in your browser. The data never leave the page.")
    .option("--port <number>", "Default: any free port.")
    .option("--no-open", "Only print the address.")
    .action(({ port = "0", open }: { port?: string; open: boolean }) => serve(port, open, signal));
}

/** Requests are answered from this map alone, so no path can reach another file. */
async function appFiles(): Promise<Map<string, Buffer>> {
  const [folder, files] = [inPackage("dist", "browser"), new Map<string, Buffer>()];
  const names = await readdir(folder).catch(() => []);
  for (const name of names.filter((own) => TYPES[extname(own)]))
    files.set(`/${name}`, await readFile(join(folder, name)));
  if (files.size > 0) return files;
  throw new VoxstatError(
    "BACKEND_UNAVAILABLE",
    "The app needs the WASM back end. In a checkout, `npm run build` builds both.",
  );
}

function respond(
  files: Map<string, Buffer>,
  { headers, method, url = "" }: IncomingMessage,
  response: ServerResponse,
): void {
  const path = url.split("?")[0].replace(/^\/$/, "/index.html");
  const status = !OWN_HOST.test(headers.host ?? "")
    ? 403
    : method !== "GET" && method !== "HEAD"
      ? 405
      : files.has(path)
        ? 200
        : 404;
  const type = status === 200 ? TYPES[extname(path)] : "text/plain";
  response.writeHead(status, {
    "Content-Type": `${type}; charset=utf-8`,
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
  });
  response.end(status === 200 ? files.get(path) : `${status}\n`);
}

async function serve(port: string, open: boolean, signal: AbortSignal): Promise<void> {
  if (!/^\d+$/.test(port) || Number(port) > 65535)
    throw new VoxstatError("INVALID_OPTION", `--port must be from 0 to 65535, not "${port}".`);
  const files = await appFiles();
  const server = createServer((request, response) => respond(files, request, response)).listen(
    Number(port),
    "127.0.0.1",
  );
  await once(server, "listening").catch((error) => {
    const cause = error.code === "EADDRINUSE" ? "another program has it" : messageOf(error);
    throw new VoxstatError("INVALID_OPTION", `Port ${port} cannot be used: ${cause}. Choose another --port.`);
  });
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  console.log(`voxstat is at ${address}\nPress Ctrl-C to stop.`);
  const opener = ({ darwin: "open", win32: "explorer" } as Record<string, string>)[process.platform] ?? "xdg-open";
  // With no browser to open, the printed address is enough.
  if (open)
    spawn(opener, [address], { stdio: "ignore", detached: true })
      .on("error", () => {})
      .unref();
  if (!signal.aborted) await once(signal, "abort");
  server.close().closeAllConnections();
  stopIfCancelled(signal);
}
