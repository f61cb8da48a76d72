/** Reads Gaussian potentials, each in moment or in canonical form. */
import { indices } from "../../data/frame.ts";
import { fileError, VoxstatError } from "../../errors.ts";
import type { GaussianPotentialOptions, GaussianPotentialResult } from "../../generated/types.ts";
import type { Inputs } from "../../io/inputs.ts";
import type { FileInput } from "../../io/source.ts";
import type { Loaded } from "../../runtime/analysis.ts";
import { blockOf, entriesOf, type NumbersInput, openJson } from "./blocks.ts";

/** Without `variables`, they are x1, x2 and so on. */
export type Potential = { variables?: string[] } & (
  | { mean: NumbersInput; covariance: NumbersInput; logMass?: number }
  | { information: NumbersInput; precision: NumbersInput; logScale?: number }
);
type OnePotential = FileInput | Potential | GaussianPotentialResult;
export type PotentialsInput = OnePotential | OnePotential[];

const MOMENT = ["mean", "covariance", "logMass"];
const CANONICAL = ["information", "precision", "logScale"];

function potentialOf(given: unknown, name: string): object {
  const { about, variables: named, canonical } = Object(given) as GaussianPotentialResult;
  const stated = about ? { variables: named, ...canonical } : given;
  const entries = entriesOf(stated, ["variables", ...MOMENT, ...CANONICAL], name);
  const isMoment = MOMENT.some((key) => key in entries);
  const keys = isMoment ? MOMENT : CANONICAL;
  const refuse = (cause: string): Error => fileError(name, cause, "INVALID_DATA");
  if (isMoment && CANONICAL.some((key) => key in entries))
    throw refuse("give a mean and a covariance, or else information and a precision.");
  const [vector, matrix] = [0, 1].map((i) => blockOf(entries[keys[i]], keys[i], name));
  const {
    variables = indices(Math.max(vector.values.length, matrix.columns)).map((i) => `x${i + 1}`),
    [keys[2]]: constant = 0,
  } = entries;
  if (!Number.isFinite(constant)) throw refuse(`${keys[2]} must be a number.`);
  const areNames =
    Array.isArray(variables) && variables.length > 0 && variables.every((own) => typeof own === "string");
  if (!areNames || new Set(variables).size < variables.length)
    throw refuse("variables must be a list of different names.");
  return { name, variables, isMoment, constant, vector, matrix };
}

async function potentialsOf(option: string, given: PotentialsInput | undefined, inputs: Inputs): Promise<object[]> {
  const all: object[] = [];
  for (const item of [given ?? []].flat()) {
    const { value, source } = await openJson(option, item, inputs);
    for (const own of [value].flat()) all.push(potentialOf(own, `potential ${all.length + 1} (${source})`));
  }
  return all;
}

export async function load(
  options: GaussianPotentialOptions,
  inputs: Inputs,
): Promise<Loaded<GaussianPotentialResult>> {
  const potentials = await potentialsOf("potentials", options.potentials, inputs);
  if (potentials.length === 0) throw new VoxstatError("INVALID_OPTION", "`potentials` needs at least one potential.");
  return { values: { potentials, divide: await potentialsOf("divide", options.divide, inputs) } };
}
