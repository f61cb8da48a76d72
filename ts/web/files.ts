/** Gets files from the user, and guesses which option each is for. */
import { pathOf } from "../io/source.ts";
import { element } from "./dom.ts";
import { labelOf } from "./words.ts";

export function choose(properties: Partial<HTMLInputElement>, use: (files: File[]) => unknown): void {
  const input = element("input", { type: "file", ...properties });
  input.onchange = () => input.files?.length && use([...input.files]);
  input.click();
}

async function filesIn(entry: FileSystemEntry): Promise<File[]> {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [Object.defineProperty(file, "webkitRelativePath", { value: entry.fullPath.slice(1) })];
  }
  const [reader, files]: [FileSystemDirectoryReader, File[]] = [(entry as FileSystemDirectoryEntry).createReader(), []];
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return files;
    for (const own of entries) files.push(...(await filesIn(own)));
  }
}

/** With the contents of any folders. It must be called during the drop's event. */
export async function dropped({ items }: DataTransfer): Promise<File[]> {
  const all = [...items].map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesIn(entry) : (item.getAsFile() ?? []);
  });
  return (await Promise.all(all)).flat();
}

/** As people count, with sub-2 before sub-10. */
export const inOrder = (files: File[]): File[] =>
  files.toSorted((a, b) => pathOf(a).localeCompare(pathOf(b), "en", { numeric: true }));

/** The first rule that fits a name wins. */
const RULES: [option: string, pattern: RegExp][] = [
  ["network", /\.(bif|xmlbif|xml|uai)(\.gz)?$/i],
  ["evidence", /\.evid$/i],
  ["foci", /^(?!covariates|studies\.).*\.(txt|csv|tsv|xlsx|json|npz)(\.gz)?$/i],
  ["contrasts", /\.con$|^contrasts?\.(csv|tsv|txt)$/i],
  ["fTests", /\.fts$/i],
  ["design", /\.mat$|^design\.(csv|tsv|txt)$/i],
  ["varianceGroups", /\.grp$/i],
  ["mesh", /\.surf\.gii$|\.(white|pial|inflated|midthickness)$/i],
  ["mask", /(?<![a-z])(brain)?mask(?![a-z]).*\.(nii|hdr|img|mg[hz]|gii)(\.gz)?$|\.label$/i],
  ["covariates", /\.(csv|tsv|txt|xlsx|npy)(\.gz)?$/i],
];

/** What goes to each option. `earlier` are the data and covariates that the form has: maps are added to, not replaced. */
export function assign(files: File[], has: (option: string) => boolean, earlier: File[]): Map<string, File[]> {
  const groups = new Map<string, File[]>();
  const fresh = inOrder(files).filter(
    ({ name }) => !/\.(md|html|png|pdf)$/i.test(name) && (!has("data") || !/\.json$/i.test(name)),
  );
  const paths = new Set(fresh.map(pathOf));
  for (const file of [...fresh, ...earlier.filter((own) => !paths.has(pathOf(own)))]) {
    const option = RULES.find(([name, pattern]) => has(name) && pattern.test(file.name))?.[0] ?? "data";
    groups.set(option, [...(groups.get(option) ?? []), file]);
  }
  const tables = groups.get("covariates") ?? [];
  // With no maps, the largest table is the data.
  if (tables.length > 0 && !groups.has("data") && has("data"))
    groups.set("data", [tables.reduce((a, b) => (b.size > a.size ? b : a))]);
  if (tables.length > 0) groups.set("covariates", tables.filter((own) => own !== groups.get("data")?.[0]).slice(0, 1));
  return groups;
}

/** Says where the files went. */
export function account(groups: Map<string, File[]>): string {
  const lines = [...groups].flatMap(([option, own]) =>
    own.length === 0 ? [] : [`${labelOf(option)}: ${own.length > 1 ? `${own.length} files` : pathOf(own[0])}.`],
  );
  const isGrp = groups.get("varianceGroups")?.some(({ name }) => /\.grp$/i.test(name));
  const advice = "That is FEAT's use of a .grp file. For randomise's -e, clear it and drop it on “Blocks”.";
  return [...lines, ...(isGrp ? [advice] : [])].join(" ");
}
