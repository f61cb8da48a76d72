/** Writes the simulated study's images into the folder given. */
import { writeImage } from "voxstat";
import { simulateEffects } from "./effects.ts";
import { simulateHead } from "./head.ts";
import { simulateStudy } from "./study.ts";

const folder = process.argv[2] ?? ".";
const { data, mask } = await simulateStudy();
await writeImage(data, `${folder}/contrasts.nii.gz`);
await writeImage(mask, `${folder}/mask.nii.gz`);
const { cope, varcope } = await simulateEffects();
await writeImage(cope, `${folder}/cope.nii.gz`);
await writeImage(varcope, `${folder}/varcope.nii.gz`);
const { t1, t2, labels } = simulateHead();
await writeImage(t1, `${folder}/t1.nii.gz`);
await writeImage(t2, `${folder}/t2.nii.gz`);
await writeImage(labels, `${folder}/labels.nii.gz`);
for (const seed of [2, 3, 4]) {
  const other = simulateHead({ seed });
  await writeImage(other.t1, `${folder}/sub-${seed}_t1.nii.gz`);
  await writeImage(other.labels, `${folder}/sub-${seed}_labels.nii.gz`);
}
