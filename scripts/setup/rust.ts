/** Finds a recent Rust, or takes Debian's. */
import { readFileSync } from "node:fs";
import { installPackages } from "./packages.ts";
import { ask, pathWith, SetupError } from "./shell.ts";

export const DEBIAN_RUST = ["rustc-web", "cargo-web"];

const minorVersion = (text: string | undefined): number => Number(text?.match(/\b1\.(\d+)/)?.[1] ?? 0);

export function ensureRust({ install }: { install: boolean }): void {
  const needed = minorVersion(readFileSync("Cargo.toml", "utf8").match(/^rust-version.*/m)?.[0]);
  const isRecent = (cargo: string): boolean => minorVersion(ask(cargo, ["--version"])) >= needed;
  if (isRecent("cargo")) return;
  if (install) installPackages([...DEBIAN_RUST, "gcc", "libc6-dev"]);
  if (!isRecent("/usr/bin/cargo")) {
    throw new SetupError(
      `Building voxstat needs Rust 1.${needed} or later: get it from https://rustup.rs and try again.`,
    );
  }
  process.env.PATH = pathWith("/usr/bin");
}

export function ensureLinters(): void {
  const present = (): boolean => ["fmt", "clippy"].every((tool) => ask("cargo", [tool, "--version"]) !== undefined);
  if (present()) return;
  if (ask("rustup", ["component", "add", "rustfmt", "clippy"]) === undefined) {
    installPackages(["rustfmt-web", "rust-web-clippy"]);
  }
  if (!present()) throw new SetupError("Linting needs rustfmt and Clippy: `rustup component add rustfmt clippy`.");
}
