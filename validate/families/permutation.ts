/** The simulations of the permutation GLM. */
import type { Check } from "../check.ts";
import { familyWise } from "../permutation/family-wise.ts";
import { schemes } from "../permutation/schemes.ts";
import { unequalVariances } from "../permutation/unequal-variances.ts";

export async function* validate(): AsyncGenerator<Check> {
  yield* familyWise();
  yield* unequalVariances();
  yield* schemes();
}
