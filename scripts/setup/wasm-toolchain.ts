/**
 * The tools that build the WASM module: a Rust with the wasm32 target, wasm-pack and wasm-bindgen.
 * Where rustup cannot add the target, its standard library is built once from Debian's Rust source.
 */
import * as fs from "node:fs";
import { join } from "node:path";
import { installPackages } from "./packages.ts";
import { DEBIAN_RUST } from "./rust.ts";
import { ask, CACHE, type Environment, pathWith, run, SetupError, say } from "./shell.ts";

const TARGET = "wasm32-unknown-unknown";
const SIMD = "-C target-feature=+simd128";
const TOOLS = join(CACHE, "tools");
const LINKER = "wasm-ld-22";
const DEBIAN_PACKAGES = [...DEBIAN_RUST, "rust-web-src", "lld-22"];

function tools(): { program: string; version: string; install: string[] }[] {
  const bindgen = fs.readFileSync("Cargo.lock", "utf8").match(/name = "wasm-bindgen"\s+version = "(.*)"/)?.[1] ?? "";
  return [
    { program: "wasm-pack", version: "0.15.1", install: ["wasm-pack", "--locked"] },
    { program: "wasm-bindgen", version: bindgen, install: ["wasm-bindgen-cli", "--bin", "wasm-bindgen"] },
  ];
}

function missingTools(): ReturnType<typeof tools> {
  const env = { PATH: pathWith(join(TOOLS, "bin")) };
  return tools().filter(({ program, version }) => !ask(program, ["--version"], env)?.endsWith(` ${version}`));
}

function hasOwnTarget(): boolean {
  return fs.existsSync(ask("rustc", ["--print", "target-libdir", "--target", TARGET]) ?? "");
}

/** Named by the compiler, because only the compiler that built a library can use it. */
function debianSysroot(): string {
  const version = ask("/usr/bin/rustc", ["--version"]) ?? "";
  return join(
    CACHE,
    `wasm-sysroot-${version
      .split(" ")
      .slice(1, 3)
      .join("-")
      .replace(/[^\w.-]/g, "")}`,
  );
}

/** The system packages needed here: none if rustup can supply the target. */
export function wasmPackages(): string[] {
  if (!hasOwnTarget() && !fs.existsSync(debianSysroot())) ask("rustup", ["target", "add", TARGET]);
  return hasOwnTarget() ? [] : DEBIAN_PACKAGES;
}

/** The environment for wasm-pack, if nothing is left to install. */
export function readyWasmToolchain(): Environment | undefined {
  if (missingTools().length > 0) return undefined;
  if (hasOwnTarget()) return { RUSTFLAGS: SIMD, PATH: pathWith(join(TOOLS, "bin")) };
  const bin = join(debianSysroot(), "bin");
  if (!fs.existsSync(join(bin, "rustc")) || ask(LINKER, ["--version"]) === undefined) return undefined;
  return {
    RUSTFLAGS: SIMD,
    PATH: pathWith(bin, join(TOOLS, "bin")),
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: LINKER,
  };
}

export function provisionWasm(): Environment {
  const advice = `The WASM build needs Rust's ${TARGET} target: \`rustup target add ${TARGET}\`.`;
  if (!installPackages(wasmPackages())) throw new SetupError(advice);
  if (!hasOwnTarget() && !fs.existsSync(join(debianSysroot(), "bin", "rustc"))) buildSysroot(debianSysroot());
  for (const { program, version, install } of missingTools()) {
    say(`Building ${program} ${version}, once (about 2 minutes)`);
    const quickly = { CARGO_PROFILE_RELEASE_OPT_LEVEL: "1", CARGO_PROFILE_RELEASE_LTO: "off" };
    const env = { ...quickly, CARGO_PROFILE_RELEASE_CODEGEN_UNITS: "16", CARGO_TARGET_DIR: undefined };
    run("cargo", ["install", "--quiet", "--force", "--root", TOOLS, "--version", version, ...install], { env });
  }
  const toolchain = readyWasmToolchain();
  if (!toolchain) throw new SetupError(advice);
  return toolchain;
}

function buildSysroot(sysroot: string): void {
  say("Building Rust's standard library for WASM, once (about 1 minute)");
  const crate = join(sysroot, "build");
  fs.rmSync(sysroot, { recursive: true, force: true });
  fs.mkdirSync(join(crate, "src"), { recursive: true });
  fs.writeFileSync(join(crate, "src", "lib.rs"), "");
  const manifest = '[package]\nname = "empty"\nedition = "2021"\n[profile.release]\npanic = "abort"\n[workspace]\n';
  fs.writeFileSync(join(crate, "Cargo.toml"), manifest);
  run("/usr/bin/cargo", ["build", "--quiet", "--release", "-Zbuild-std=std,panic_abort", "--target", TARGET], {
    cwd: crate,
    env: {
      PATH: pathWith("/usr/bin"),
      RUSTC_BOOTSTRAP: "1",
      RUSTFLAGS: `${SIMD} -Cembed-bitcode=yes -Zforce-unstable-if-unmarked`,
      CARGO_TARGET_DIR: join(crate, "target"),
    },
  });

  const [built, rustlib] = [join(crate, "target", TARGET, "release", "deps"), join(sysroot, "lib", "rustlib")];
  fs.mkdirSync(join(rustlib, TARGET, "lib"), { recursive: true });
  for (const file of fs.readdirSync(built).filter((name) => /^lib(?!empty-).*\.(rlib|rmeta)$/.test(name))) {
    fs.copyFileSync(join(built, file), join(rustlib, TARGET, "lib", file));
  }
  fs.rmSync(crate, { recursive: true });
  const host = ask("/usr/bin/rustc", ["--print", "host-tuple"]) ?? "";
  fs.symlinkSync(join("/usr/lib/rustlib", host), join(rustlib, host));

  // wasm-pack asks `rustc` whether the target exists and ignores RUSTFLAGS, so the sysroot goes in a wrapper.
  // It is written last, and so marks the sysroot as complete.
  fs.mkdirSync(join(sysroot, "bin"));
  fs.symlinkSync("/usr/bin/cargo", join(sysroot, "bin", "cargo"));
  const wrapper = '#!/bin/sh\nexec /usr/bin/rustc --sysroot "$(dirname "$(dirname "$0")")" "$@"\n';
  fs.writeFileSync(join(sysroot, "bin", "rustc"), wrapper, { mode: 0o755 });
}
