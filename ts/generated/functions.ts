// Generated from the engine by `npm run generate`. Do not edit.

export { parametricBootstrap } from "../analyses/bootstrap/parametric-bootstrap.ts";
export { adjustP } from "../analyses/multiplicity/adjust-p.ts";
export { binaryStepDown } from "../analyses/multiplicity/binary-step-down.ts";
export { curveStepDown } from "../analyses/multiplicity/curve-step-down.ts";
export { stepDown } from "../analyses/multiplicity/step-down.ts";
export { conditionalAssignments } from "../analyses/permutation/conditional-assignments.ts";
export { conditionalPermutation } from "../analyses/permutation/conditional-permutation.ts";
export { permutationGlm } from "../analyses/permutation/permutation-glm.ts";
