/** Installs Debian packages, where this user may. */
import { ask, run, say } from "./shell.ts";

/** The outside programs that tests run or compare with. */
export const TEST_PACKAGES = ["python3-nibabel", "nifti-bin", "slurm-wlm", "munge", "chromium", "connectome-workbench"];

/** False if some are missing and cannot be installed. */
export function installPackages(packages: string[]): boolean {
  const missing = packages.filter((name) => !ask("dpkg", ["--status", name])?.includes("install ok installed"));
  if (missing.length === 0) return true;
  const isRoot = process.getuid?.() === 0;
  if (ask("apt-get", ["--version"]) === undefined || (!isRoot && ask("sudo", ["-n", "true"]) === undefined))
    return false;

  const [program, ...prefix] = [...(isRoot ? [] : ["sudo", "-n"]), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get"];
  say(`Installing ${missing.join(", ")}`);
  run(program, [...prefix, "update", "-qq"]);
  if (ask("apt-get", ["install", "--simulate", ...missing]) === undefined) return false;
  run(program, [...prefix, "install", "-qq", "-y", "--no-install-recommends", ...missing]);
  return true;
}
