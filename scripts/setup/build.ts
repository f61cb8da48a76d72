/** Builds the two back ends into `engine` and the JavaScript into `dist`, each only when its sources changed. */
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { ask, type Environment, run, runNodeTool, say } from "./shell.ts";

const RUST_SOURCES = ["Cargo.toml", "Cargo.lock", "crates", "scripts/setup/build.ts"];

export const hostTarget = (): string => ask("rustc", ["--print", "host-tuple"]) ?? "";

const cargoFolder = (name: string): string => resolve(process.env.CARGO_TARGET_DIR ?? "target", name);

function filesIn(path: string): string[] {
  if (!fs.statSync(path).isDirectory()) return [path];
  return fs.readdirSync(path).flatMap((name) => filesIn(join(path, name)));
}

function step(name: string, stamp: string, sources: string[], build: () => void): void {
  const hash = createHash("sha256");
  for (const file of sources.flatMap(filesIn).sort()) hash.update(file).update(fs.readFileSync(file));
  const digest = hash.digest("hex");
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === digest) {
    say(`The ${name} is up to date`);
    return;
  }
  say(`Building the ${name}`);
  build();
  fs.writeFileSync(stamp, digest);
}

/** By renaming, because a running process may have the old file mapped. */
function publish(folder: string, pattern: RegExp): void {
  fs.mkdirSync("engine", { recursive: true });
  for (const name of fs.readdirSync(folder).filter((file) => pattern.test(file))) {
    fs.copyFileSync(join(folder, name), join("engine", `${name}.new`));
    fs.renameSync(join("engine", `${name}.new`), join("engine", name));
  }
}

export function buildNative(): void {
  step("native module", "engine/.native-stamp", [...RUST_SOURCES, "bindings/node"], () => {
    const output = cargoFolder("napi-output");
    const paths = ["--manifest-path", "bindings/node/Cargo.toml", "--output-dir", output];
    runNodeTool("napi", ["build", "--release", "--platform", "--no-js", ...paths]);
    publish(output, /\.node$/);
  });
}

export function buildWasm(toolchain: Environment): void {
  step("WASM module", "engine/.wasm-stamp", [...RUST_SOURCES, "bindings/wasm"], () => {
    const output = cargoFolder("wasm-output");
    const flags = ["--release", "--target", "web", "--mode", "no-install", "--no-pack", "--no-typescript"];
    run("wasm-pack", ["--log-level", "warn", "build", "bindings/wasm", ...flags, "--out-dir", output], {
      env: { ...toolchain, CARGO_TARGET_DIR: cargoFolder("wasm") },
    });
    const module = join(output, "voxstat_wasm_bg.wasm");
    runNodeTool("wasm-opt", ["-O2", module, "-o", module]);
    publish(output, /\.(wasm|js)$/);
  });
}

export function bundle(): void {
  step(
    "JavaScript bundle",
    "dist/.stamp",
    ["ts", "assets", "package.json", "package-lock.json", "tsdown.config.ts"],
    () => {
      runNodeTool("tsdown", ["--log-level", "warn"]);
    },
  );
}

/** Holds the WASM module and parts of the bundle, so it comes after both. */
export function bundleForBrowsers(): void {
  const sources = ["dist/.stamp", "engine/.wasm-stamp", "examples", "tsdown.browser.config.ts"];
  step("browser bundle and web app", "dist/browser/.stamp", sources, () => {
    for (const name of ["worker", "library"])
      runNodeTool("tsdown", ["--config", "tsdown.browser.config.ts", "--filter", name, "--log-level", "warn"]);
  });
}
