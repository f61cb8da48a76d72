// Generated from the engine by `npm run generate`. Do not edit.

export { parametricBootstrap } from "../analyses/bootstrap/parametric-bootstrap.ts";
export { ale } from "../analyses/meta/ale.ts";
export { aleContrast } from "../analyses/meta/ale-contrast.ts";
export { cbmr } from "../analyses/meta/cbmr.ts";
export { convertFoci } from "../analyses/meta/convert-foci.ts";
export { mkda } from "../analyses/meta/mkda.ts";
export { adjustP } from "../analyses/multiplicity/adjust-p.ts";
export { binaryStepDown } from "../analyses/multiplicity/binary-step-down.ts";
export { curveStepDown } from "../analyses/multiplicity/curve-step-down.ts";
export { stepDown } from "../analyses/multiplicity/step-down.ts";
export { conditionalAssignments } from "../analyses/permutation/conditional-assignments.ts";
export { conditionalPermutation } from "../analyses/permutation/conditional-permutation.ts";
export { permutationGlm } from "../analyses/permutation/permutation-glm.ts";
export { clusterSizeLaw } from "../analyses/random-fields/cluster-size-law.ts";
export { clusterSizeTest } from "../analyses/random-fields/cluster-size-test.ts";
export { convolutionRft } from "../analyses/random-fields/convolution-rft.ts";
export { estimateSmoothness } from "../analyses/random-fields/estimate-smoothness.ts";
export { eulerCharacteristicCurve } from "../analyses/random-fields/euler-characteristic-curve.ts";
export { expectedEulerCharacteristic } from "../analyses/random-fields/expected-euler-characteristic.ts";
export { rft } from "../analyses/random-fields/rft.ts";
export { rftErrorRate } from "../analyses/random-fields/rft-error-rate.ts";
export { simulateField } from "../analyses/random-fields/simulate-field.ts";
