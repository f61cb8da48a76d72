/** Loads the data of an analysis that fits one model at every location. */
import { type Layout, layoutOf } from "../../data/layout.ts";
import { assertSameSpace } from "../../data/space.ts";
import { VoxstatError } from "../../errors.ts";
import type { Inputs } from "../inputs.ts";
import type { OneMap } from "./map-files.ts";
import { maskedResponses } from "./masking.ts";
import { commonPositions, positionsInside } from "./masks.ts";
import { type Links, type Part, partsOf } from "./parts.ts";
import type { Stack } from "./stack.ts";
import type { Responses } from "./store.ts";

/** As the engine takes it. */
export interface Dataset {
  responses: Responses;
  /** Runs of consecutive locations, each with its geometry. With none, the locations are unrelated variables. */
  parts: Part[];
}

export interface LoadedDataset {
  dataset: Dataset;
  layout: Layout;
}

/** One input, opened but not yet read. */
export interface Measure extends Links {
  stack: Stack;
  mask?: OneMap;
}

/** Reads measures and regressors at the same locations: those that all masks hold and that are usable in all. */
export async function loadTogether(
  measures: Measure[],
  regressors: Stack[],
  inputs: Inputs,
): Promise<{ loaded: LoadedDataset[]; regressors: Responses[] }> {
  const stacks = [...measures.map(({ stack }) => stack), ...regressors.map((one) => ({ ...one, mayBeConstant: true }))];
  for (const stack of stacks.slice(1))
    assertSameSpace(stacks[0], stack, "With `combine` or `voxelwise`, all inputs must have the same locations.");
  const masks = measures.flatMap(({ mask, stack }) => (mask ? [positionsInside(mask, stack)] : []));
  const { responses, positions } = await maskedResponses(stacks, commonPositions(masks), inputs);
  const loaded = measures.map(({ stack: { space }, ...links }, i) => ({
    dataset: { responses: responses[i], parts: partsOf(space, links, positions) },
    layout: layoutOf(space.kind === "surface" ? { ...space, onFaces: links.surfaces[0]?.onFaces } : space, positions),
  }));
  return { loaded, regressors: responses.slice(measures.length) };
}

export function assertSameSubjects([first, ...others]: Stack[]): void {
  const odd = others.find(({ subjects }) => subjects !== first.subjects);
  if (!odd) return;
  throw new VoxstatError(
    "SIZE_MISMATCH",
    `${first.name} has ${first.subjects} subjects, but ${odd.name} has ${odd.subjects}. Every input needs a map per subject.`,
  );
}
