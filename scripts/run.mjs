// The entry of every npm script. It is plain JavaScript because it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const changed = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const insideInstall = process.argv[2] === "prepare" && existsSync("node_modules/tsx");
if (!insideInstall && changed("node_modules/.package-lock.json") + 2000 < changed("package-lock.json")) {
  console.error("• Installing the npm packages");
  const options = { stdio: ["ignore", 2, 2], shell: process.platform === "win32" };
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
  if (spawnSync("npm", ["ci", ...flags], options).status !== 0) process.exit(1);
}

const task = spawnSync(process.execPath, ["--import", "tsx", "scripts/tasks.ts", ...process.argv.slice(2)], {
  stdio: "inherit",
});
process.exit(task.status ?? 1);
