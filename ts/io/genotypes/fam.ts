/** The samples of a PLINK `.fam`. */
import { fileError } from "../../errors.ts";
import type { Source } from "../../host/host.ts";
import { readText } from "../text.ts";
import type { Samples } from "./genotypes.ts";

const COLUMNS = "family, ID, father, mother, sex and phenotype";

export async function readFam(source: Source): Promise<Required<Samples>> {
  const lines = (await readText(source))
    .split("\n")
    .map((text, i) => ({ line: i + 1, cells: text.trim().split(/\s+/) }));
  const rows = lines.filter(({ cells }) => cells[0] !== "");
  const seen = new Map<string, number>();
  for (const { line, cells } of rows) {
    if (cells.length < 6)
      throw fileError(source.name, `line ${line} has ${cells.length} columns, not the six: ${COLUMNS}.`);
    const key = `${cells[0]} ${cells[1]}`;
    if (seen.has(key))
      throw fileError(source.name, `lines ${seen.get(key)} and ${line} are the same sample, ${key}.`, "INVALID_DATA");
    seen.set(key, line);
  }
  if (rows.length === 0) throw fileError(source.name, "there are no samples.");
  return {
    source: source.name,
    count: rows.length,
    families: rows.map(({ cells }) => cells[0]),
    ids: rows.map(({ cells }) => cells[1]),
    areFounders: rows.map(({ cells }) => cells[2] === "0" && cells[3] === "0"),
  };
}
