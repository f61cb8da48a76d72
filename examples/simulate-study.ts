/** Writes the simulated study's `contrasts.nii.gz` and `mask.nii.gz` into the folder given. */
import { writeImage } from "voxstat";
import { simulateStudy } from "./study.ts";

const folder = process.argv[2] ?? ".";
const { data, mask } = await simulateStudy();
await writeImage(data, `${folder}/contrasts.nii.gz`);
await writeImage(mask, `${folder}/mask.nii.gz`);
