// Generated from the engine by `npm run generate`. Do not edit.

import { analysis as permutationGlm } from "../analyses/permutation/permutation-glm.ts";
import type { Analysis } from "../runtime/analysis.ts";
import type * as types from "./types.ts";

export const analyses: Analysis[] = [permutationGlm];

export interface Options {
  permutationGlm: types.PermutationGlmOptions;
}

export interface Results {
  permutationGlm: types.PermutationGlmResult;
}
