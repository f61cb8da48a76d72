/** A simulated regression study at real size. */
import { type Image, readImage } from "voxstat";
import { seeded, smoothNoise } from "../../examples/random.ts";
import { IDENTITY } from "../../ts/data/affine.ts";
import { product } from "../../ts/data/arrays.ts";
import { referenceData } from "../measure.ts";

export const [SUBJECTS, VOXELS] = [100, 230_000];

/** The tested regressor, three covariates and the intercept. */
export function designFor(subjects: number): number[][] {
  const { normal } = seeded(1);
  return Array.from({ length: subjects }, () => [normal(), normal(), normal(), normal(), 1]);
}

/** Noise of 3 voxels FWHM in a brain's shape, or a box's. Each subject has the same field, rolled by a different distance. */
export async function simulatedVolumes(box?: { shape: number[] }): Promise<{ data: Image; mask: Image }> {
  const brain: Image = box
    ? { kind: "image", ...box, affine: IDENTITY, data: new Uint8Array(product(box.shape)).fill(1) }
    : await readImage(referenceData("pain21-contrasts", "mask.nii.gz"));
  let inside = 0;
  const mask = { ...brain, data: Uint8Array.from(brain.data, (value) => Number(value > 0 && inside++ < VOXELS)) };
  const field = smoothNoise(mask.shape, 3, seeded(0));
  const values = new Float32Array(SUBJECTS * field.length);
  for (let subject = 0; subject < SUBJECTS; subject++) {
    const roll = Math.floor(field.length * ((subject * Math.SQRT2) % 1));
    values.set(field.subarray(roll), subject * field.length);
    values.set(field.subarray(0, roll), (subject + 1) * field.length - roll);
  }
  return { data: { ...mask, shape: [...mask.shape.slice(0, 3), SUBJECTS], data: values }, mask };
}
