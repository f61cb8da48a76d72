// Generated from the engine by `npm run generate`. Do not edit.

export { parametricBootstrap } from "../analyses/bootstrap/parametric-bootstrap.ts";
export { conditionalAssignments } from "../analyses/permutation/conditional-assignments.ts";
export { conditionalPermutation } from "../analyses/permutation/conditional-permutation.ts";
export { permutationGlm } from "../analyses/permutation/permutation-glm.ts";
