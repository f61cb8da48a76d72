// Generated from the engine by `npm run generate`. Do not edit.

export { permutationGlm } from "../analyses/permutation/permutation-glm.ts";
