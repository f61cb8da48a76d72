/** `segment` on scans that come with an answer, and the experiments of Blaiotta and colleagues (2016). */
import type { Check } from "../check.ts";
import { experiments } from "../segmentation/experiments.ts";
import { phantom, realScans } from "../segmentation/given-scans.ts";

export async function* validate(): AsyncGenerator<Check> {
  yield* phantom();
  yield* realScans();
  yield* experiments();
}
