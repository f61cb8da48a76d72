/** Gets files from the user, and guesses which option each is for. */
import { element } from "./dom.ts";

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

export const pathOf = (file: File): string => file.webkitRelativePath || file.name;

/** As people count, with sub-2 before sub-10. */
export const inOrder = (files: File[]): File[] =>
  files.toSorted((a, b) => pathOf(a).localeCompare(pathOf(b), "en", { numeric: true }));

/** The first rule that fits a name wins. */
const RULES: [option: string, pattern: RegExp][] = [
  ["contrasts", /\.con$|^contrasts?\.(csv|tsv|txt)$/i],
  ["fTests", /\.fts$/i],
  ["design", /\.mat$|^design\.(csv|tsv|txt)$/i],
  ["varianceGroups", /\.grp$/i],
  ["mesh", /\.surf\.gii$|\.(white|pial|inflated|midthickness)$/i],
  ["mask", /(?<![a-z])(brain)?mask(?![a-z]).*\.(nii|hdr|img|mg[hz]|gii)(\.gz)?$|\.label$/i],
  ["covariates", /\.(csv|tsv|txt|xlsx|npy)(\.gz)?$/i],
];

export function assign(files: File[], has: (option: string) => boolean, hasData: boolean): Map<string, File[]> {
  const groups = new Map<string, File[]>();
  for (const file of inOrder(files).filter(({ name }) => !/\.(json|md|html|png|pdf)$/i.test(name))) {
    const option = RULES.find(([name, pattern]) => has(name) && pattern.test(file.name))?.[0] ?? "data";
    groups.set(option, [...(groups.get(option) ?? []), file]);
  }
  // With no maps, the largest table is the data.
  const [largest, ...others] = groups.get("covariates")?.toSorted((a, b) => b.size - a.size) ?? [];
  if (largest && !hasData && !groups.has("data")) groups.set("data", [largest]).set("covariates", others);
  return new Map([...groups].filter(([, own]) => own.length > 0));
}
