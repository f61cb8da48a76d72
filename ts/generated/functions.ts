// Generated from the engine by `npm run generate`. Do not edit.

export { parametricBootstrap } from "../analyses/bootstrap/parametric-bootstrap.ts";
export { permutationGlm } from "../analyses/permutation/permutation-glm.ts";
