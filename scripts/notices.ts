/** NOTICES.md: the libraries whose code is in the package, with their licences. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ask } from "./setup/shell.ts";

/** The npm packages that the bundler copies into `dist`. */
const BUNDLED = [
  ...["commander", "entities", "fflate", "htmlparser2", "nifti-reader-js", "papaparse", "pako", "@noble/hashes"],
  // NiiVue, and what it uses.
  ..."@niivue/niivue @lukeed/uuid @ungap/structured-clone array-equal gl-matrix".split(" "),
  // Observable Plot, and what it uses.
  ..."@observablehq/plot internmap isoformat d3-array d3-axis d3-color d3-format d3-geo d3-interpolate".split(" "),
  ..."d3-path d3-scale d3-scale-chromatic d3-selection d3-shape d3-time d3-time-format".split(" "),
  // linkedom, and what its build holds.
  ..."linkedom boolbase css-select css-what cssomnom dom-serializer domelementtype domhandler domutils".split(" "),
  ..."html-escaper nth-check uhyphen".split(" "),
].sort();

interface Library {
  name: string;
  license: string;
  folder: string;
}

function crates(): Library[] {
  const metadata = JSON.parse(ask("cargo", ["metadata", "--locked", "--format-version", "1"]) ?? "{}") as {
    packages: { name: string; license: string; manifest_path: string; source: string | null }[];
  };
  const tree = ["tree", "--locked", "--workspace", "--edges", "normal,no-proc-macro", "--prefix", "none"];
  const targets = ["x86_64-unknown-linux-gnu", "wasm32-unknown-unknown"].flatMap((target) => ["--target", target]);
  const linked = new Set(ask("cargo", [...tree, ...targets])?.match(/^\S+/gm));
  return metadata.packages
    .filter(({ name, source }) => source && linked.has(name))
    .map(({ name, license, manifest_path }) => ({ name, license, folder: dirname(manifest_path) }));
}

function copyrights(folder: string): string[] {
  const files = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
  const texts = files
    .filter((file) => file.isFile() && /^(licen[cs]e|copying)/i.test(file.name))
    .map(({ name }) => readFileSync(join(folder, name), "utf8"));
  const lines = texts.flatMap((text) => text.match(/^\s*Copyright (\(c\)|©|\d).*/gim) ?? []);
  return [...new Set(lines.map((line) => line.trim().replace(/\s*<.*?>/g, "")))].sort();
}

export function notices(): string {
  const packages = BUNDLED.map((name) => {
    const folder = join("node_modules", name);
    return { name, folder, license: JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).license as string };
  });
  const entry = ({ name, license, folder }: Library): string =>
    `- **${name}** (${license}). ${copyrights(folder).join("; ")}`.trim();
  return `# Notices
voxstat's bundle and engine contain code from these libraries, each under the licence named. Where there is a choice,
it is used under the MIT licence, whose terms are those in [LICENSE](LICENSE).

${[...new Set([...packages, ...crates()].map(entry))].join("\n")}

The default brain mask is made from the ICBM152 2009a symmetric template (Fonov et al. 2011). The default tissue atlas is
made from that template and from the Colin27 2008 phantom (Holmes et al. 1998; Aubert-Broche et al. 2006). Both come from
the McConnell Brain Imaging Centre, under this notice:

> ${readFileSync("assets/ICBM152-NOTICE.txt", "utf8").trim()}
`;
}
