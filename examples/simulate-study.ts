/** Writes the simulated study's images into the folder given. */
import { writeImage } from "voxstat";
import { simulateEffects } from "./effects.ts";
import { simulateStudy } from "./study.ts";

const folder = process.argv[2] ?? ".";
const { data, mask } = await simulateStudy();
await writeImage(data, `${folder}/contrasts.nii.gz`);
await writeImage(mask, `${folder}/mask.nii.gz`);
const { cope, varcope } = await simulateEffects();
await writeImage(cope, `${folder}/cope.nii.gz`);
await writeImage(varcope, `${folder}/varcope.nii.gz`);
