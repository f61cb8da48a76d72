// Generated from the engine by `npm run generate`. Do not edit.

import { analysis as parametricBootstrap } from "../analyses/bootstrap/parametric-bootstrap.ts";
import { analysis as conditionalAssignments } from "../analyses/permutation/conditional-assignments.ts";
import { analysis as conditionalPermutation } from "../analyses/permutation/conditional-permutation.ts";
import { analysis as permutationGlm } from "../analyses/permutation/permutation-glm.ts";
import type { Analysis } from "../runtime/analysis.ts";
import type * as types from "./types.ts";

export const analyses: Analysis[] = [
  permutationGlm,
  parametricBootstrap,
  conditionalPermutation,
  conditionalAssignments,
];

export interface Options {
  permutationGlm: types.PermutationGlmOptions;
  parametricBootstrap: types.ParametricBootstrapOptions;
  conditionalPermutation: types.ConditionalPermutationOptions;
  conditionalAssignments: types.ConditionalAssignmentsOptions;
}

export interface Results {
  permutationGlm: types.PermutationGlmResult;
  parametricBootstrap: types.ParametricBootstrapResult;
  conditionalPermutation: types.ConditionalPermutationResult;
  conditionalAssignments: types.ConditionalAssignmentsResult;
}
