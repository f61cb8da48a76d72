/** Opens whatever users give as genotypes. */
import { fileError, VoxstatError } from "../../errors.ts";
import type { Source } from "../../host/host.ts";
import type { Inputs } from "../inputs.ts";
import { type FileInput, isFileInput, openSource } from "../source.ts";
import { openDosages } from "./dosages.ts";
import type { Dosages, Genotypes } from "./genotypes.ts";
import { checkMagic, openPlink, type PlinkSet } from "./plink.ts";

type PlinkFiles = Record<keyof PlinkSet, FileInput>;

/**
 * The path of a `.bed`, with or without its ending, or a list of them; the `File`s of such sets; a set's three files
 * by name; or dosages.
 */
export type GenotypesInput = FileInput | PlinkFiles | (FileInput | PlinkFiles)[] | Dosages;

const ENDING = /\.(bed|bim|fam)$/i;
const KINDS = ["bed", "bim", "fam"] as const;

export async function openGenotypes(input: GenotypesInput, inputs: Inputs): Promise<Genotypes> {
  if (typeof input === "object" && "dosages" in input) {
    inputs.record("genotypes");
    return openDosages(input);
  }
  const [sets, loose]: [PlinkSet[], Source[]] = [[], []];
  for (const own of [input].flat()) {
    if (isFileInput(own)) loose.push(await withOrWithoutEnding(own));
    else sets.push(await setOf((kind) => openSource(own?.[kind], `the ${kind} of \`genotypes\``)));
  }
  for (const stem of [...new Set(loose.map(stemOf))].sort((a, b) => a.localeCompare(b, "en", { numeric: true })))
    sets.push(await completed(loose.filter((own) => stemOf(own) === stem)));
  if (sets.length === 0) throw new VoxstatError("INVALID_OPTION", "`genotypes` names no file.");
  inputs.record(
    "genotypes",
    sets.flatMap(({ bed, bim, fam }) => [bed, bim, fam]),
  );
  return openPlink(sets, () => inputs.checkpoint());
}

const stemOf = ({ name }: Source): string => name.replace(ENDING, "");

async function setOf(open: (kind: keyof PlinkSet) => Promise<Source>): Promise<PlinkSet> {
  return { bed: await open(KINDS[0]), bim: await open(KINDS[1]), fam: await open(KINDS[2]) };
}

function withOrWithoutEnding(input: FileInput): Promise<Source> {
  const opened = openSource(input, "genotypes");
  if (typeof input !== "string" || ENDING.test(input)) return opened;
  return opened.catch((error) => openSource(`${input}.bed`, "genotypes").catch(() => Promise.reject(error)));
}

/** The set that some files of one stem belong to. */
async function completed(given: Source[]): Promise<PlinkSet> {
  const [first] = given;
  if (!ENDING.test(first.name)) {
    await checkMagic(first);
    throw fileError(first.name, "its name must end in .bed. Or give `genotypes` as {bed, bim, fam}.", "INVALID_OPTION");
  }
  return setOf(async (kind) => {
    const sibling = () => first.sibling?.((name) => name.replace(ENDING, `.${kind}`));
    const found = given.find(({ name }) => name.toLowerCase().endsWith(kind)) ?? (await sibling());
    if (found && kind === "bed") await checkMagic(found);
    if (found) return found;
    throw fileError(
      first.name,
      `its .${kind} is missing. A set is three files: .bed, .bim and .fam.`,
      "FILE_NOT_FOUND",
    );
  });
}
