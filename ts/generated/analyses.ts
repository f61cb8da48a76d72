// Generated from the engine by `npm run generate`. Do not edit.

import { analysis as parametricBootstrap } from "../analyses/bootstrap/parametric-bootstrap.ts";
import { analysis as adjustP } from "../analyses/multiplicity/adjust-p.ts";
import { analysis as binaryStepDown } from "../analyses/multiplicity/binary-step-down.ts";
import { analysis as curveStepDown } from "../analyses/multiplicity/curve-step-down.ts";
import { analysis as stepDown } from "../analyses/multiplicity/step-down.ts";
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
  stepDown,
  curveStepDown,
  binaryStepDown,
  adjustP,
];

export interface Options {
  permutationGlm: types.PermutationGlmOptions;
  parametricBootstrap: types.ParametricBootstrapOptions;
  conditionalPermutation: types.ConditionalPermutationOptions;
  conditionalAssignments: types.ConditionalAssignmentsOptions;
  stepDown: types.StepDownOptions;
  curveStepDown: types.CurveStepDownOptions;
  binaryStepDown: types.BinaryStepDownOptions;
  adjustP: types.AdjustPOptions;
}

export interface Results {
  permutationGlm: types.PermutationGlmResult;
  parametricBootstrap: types.ParametricBootstrapResult;
  conditionalPermutation: types.ConditionalPermutationResult;
  conditionalAssignments: types.ConditionalAssignmentsResult;
  stepDown: types.StepDownResult;
  curveStepDown: types.CurveStepDownResult;
  binaryStepDown: types.BinaryStepDownResult;
  adjustP: types.AdjustPResult;
}
