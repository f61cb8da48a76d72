/** Between NIfTI's two stored transforms and one affine in mm. */
import { NIFTI1 } from "nifti-reader-js";
import { type Affine, affineOf, determinant, guessedAffine, isInvertible, voxelSizes } from "../../data/affine.ts";
import type { NiftiForms } from "../../data/image.ts";
import { MILLIMETRES, MM_PER_UNIT } from "./nifti-codes.ts";

const ALIGNED_TO_ANOTHER_IMAGE = 2;

function qformOf({ quaternion: [b, c, d], offset: [x, y, z], pixdim: [qfac, dx, dy, dz] }: NiftiForms): Affine {
  return new NIFTI1().convertNiftiQFormToNiftiSForm(b, c, d, x, y, z, dx, dy, dz, qfac);
}

/** The sform if it is set and usable, else the qform, else a guess. */
export function affineOfForms(forms: NiftiForms, shape: number[], warn: (code: string, text: string) => void): Affine {
  const qform = forms.qformCode > 0 && isInvertible(qformOf(forms)) ? qformOf(forms) : undefined;
  const sform = forms.sformCode > 0 && isInvertible(forms.sform) ? forms.sform : undefined;
  if (forms.sformCode > 0 && !sform) warn("SFORM_UNUSABLE", "the sform is singular or not finite, so it was ignored.");
  if (qform && sform && determinant(qform) * determinant(sform) < 0) {
    warn("FORMS_DISAGREE", "the qform and the sform disagree on left and right. The sform was used.");
  }
  if (!qform && !sform) {
    warn(
      "ORIENTATION_GUESSED",
      "no orientation is stored. It was centred with x flipped, so left and right are a guess.",
    );
  }
  const affine = sform ?? qform ?? guessedAffine(shape, forms.pixdim.slice(1));
  return affineOf((row, column) => affine[row][column] * (MM_PER_UNIT[forms.unit] ?? 1));
}

/** The sform, and the qform too unless the affine has shear, which a qform cannot hold. */
export function formsOfAffine(affine: Affine): NiftiForms {
  const sizes = voxelSizes(affine);
  const qfac = determinant(affine) < 0 ? -1 : 1;
  const rotation = affineOf((row, column) => affine[row][column] / sizes[column] / (column === 2 ? qfac : 1));
  const forms = {
    qformCode: ALIGNED_TO_ANOTHER_IMAGE,
    quaternion: quaternionOf(rotation),
    offset: [0, 1, 2].map((row) => affine[row][3]),
    pixdim: [qfac, ...sizes],
    sformCode: ALIGNED_TO_ANOTHER_IMAGE,
    sform: affine,
    unit: MILLIMETRES,
  };
  return sameAffine(qformOf(forms), affine) ? forms : { ...forms, qformCode: 0, quaternion: [0, 0, 0] };
}

export function sameAffine(a: Affine, b: Affine): boolean {
  const tolerance = 1e-4 * Math.min(...voxelSizes(b));
  return a.every((row, i) => row.every((value, j) => Math.abs(value - b[i][j]) <= tolerance));
}

/** Each row of `products` is the quaternion times one of its own parts; the row of the largest is the most accurate. */
function quaternionOf([[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]]: Affine): number[] {
  const products = [
    [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
    [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
    [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
    [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
  ];
  const best = products[products.reduce((largest, row, i) => (row[i] > products[largest][largest] ? i : largest), 0)];
  const scale = (best[0] < 0 ? -1 : 1) / Math.hypot(...best);
  return best.slice(1).map((part) => part * scale);
}
