/** PALM's designs as calls of `permutationGlm`: one each, or one per contrast if each has its own stored shuffles. */
import { host } from "#host";
import { rowsOf } from "../../data/table.ts";
import type { PermutationGlmOptions } from "../../generated/types.ts";
import { readMatrix } from "../../io/matrix-file.ts";
import { invalid, numberIn } from "./arguments.ts";
import type { PalmArguments } from "./palm-flags.ts";
import { voxelwiseColumns } from "./voxelwise-columns.ts";

type Options = Partial<PermutationGlmOptions>;

export interface Call {
  options: Options;
  /** From 0: its design, and its first contrast among that design's. */
  design: number;
  firstContrast: number;
}

export interface Plan {
  calls: Call[];
  designs: number;
  /** The most in any design. */
  contrasts: number;
}

/** Each -t with the -f that follows it. A lone -t takes its -f from anywhere. */
function contrastFiles(given: PalmArguments): { t: string; f?: string }[] {
  const files: { t: string; f?: string }[] = given.all("-t").map(([t]) => ({ t }));
  let seen = 0;
  for (const { flag, values } of given.uses) {
    if (flag === "-t") seen++;
    if (flag !== "-f") continue;
    const owner = files[files.length === 1 ? 0 : seen - 1];
    if (!owner || owner.f) throw invalid(`-f ${values[0]} must follow a -t of its own.`);
    owner.f = values[0];
  }
  if (given.has("-fonly") && !(files.length > 0 && files.every(({ f }) => f)))
    throw invalid("-fonly needs an -f for every -t.");
  return files;
}

async function voxelwiseOptions(given: PalmArguments, designs: string[], design: number): Promise<Options> {
  const uses = given.all("-evperdat").filter(([, , owner = "1"]) => {
    const number = numberIn(owner, "-evperdat");
    if (!designs[number - 1]) throw invalid(`-evperdat is for design ${owner}, and there are ${designs.length} -d.`);
    return number === design + 1;
  });
  if (uses.length === 0) return {};
  const columns = uses.map(([, column = "1"]) => column);
  return {
    voxelwise: uses.map(([file]) => file),
    voxelwiseColumns: await voxelwiseColumns(columns, "-evperdat", designs[design]),
  };
}

/** The options that single out each contrast. */
async function eachContrast(t: string, f: string | undefined, fOnly: boolean): Promise<Options[]> {
  const rows = async (path: string): Promise<number[][]> => rowsOf(await readMatrix(await host.openPath(path)));
  return [
    ...(fOnly ? [] : await rows(t)).map((row) => ({ contrasts: [row], fTests: undefined })),
    ...(f ? await rows(f) : []).map((row) => ({ fTests: [row], fOnly: true })),
  ];
}

export async function planCalls(given: PalmArguments): Promise<Plan> {
  const [designs, files, stored] = [given.all("-d").flat(), contrastFiles(given), given.all("--shuffles-from").flat()];
  if (designs.length === 0 && files.length > 0) throw invalid("-t needs -d.");
  if (designs.length > 0 && files.length !== 1 && files.length !== designs.length)
    throw invalid(`Give -t once, or once for each -d: there are ${files.length} and ${designs.length}.`);
  for (const flag of ["-corrcon", "-npccon"] as const) {
    if (given.has(flag) && designs.length > 1) throw invalid(`${flag} is not supported with several -d.`);
    if (given.has(flag) && stored.length > 1) throw invalid(`${flag} needs one --shuffles-from for all contrasts.`);
  }

  const [whole, single]: Call[][] = [[], []];
  for (let design = 0; design < Math.max(1, designs.length); design++) {
    const [{ t, f }, fOnly] = [files[design] ?? files[0] ?? {}, given.has("-fonly")];
    const model = t ? { design: designs[design], contrasts: t, fTests: f, fOnly } : { oneSample: true };
    const options = { ...model, ...(await voxelwiseOptions(given, designs, design)), shufflesFrom: stored[0] };
    whole.push({ options, design, firstContrast: 0 });
    for (const [firstContrast, own] of (t ? await eachContrast(t, f, fOnly) : [{}]).entries())
      single.push({ options: { ...options, ...own, shufflesFrom: stored[single.length] }, design, firstContrast });
  }
  if (stored.length > 1 && stored.length !== single.length)
    throw invalid(
      `Give --shuffles-from once, or once for each contrast: there are ${stored.length} and ${single.length}.`,
    );
  const contrasts = Math.max(...single.map(({ firstContrast }) => firstContrast + 1));
  return { calls: stored.length > 1 ? single : whole, designs: whole.length, contrasts };
}
