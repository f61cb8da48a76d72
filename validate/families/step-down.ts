/** The simulations of the step-down tests. */
import type { Check } from "../check.ts";
import { coxAndLee } from "../step-down/curves.ts";
import { comparators, korn } from "../step-down/korn.ts";
import { troendle } from "../step-down/troendle.ts";

export async function* validate(): AsyncGenerator<Check> {
  yield* comparators();
  yield* korn();
  yield* troendle();
  yield* coxAndLee();
}
