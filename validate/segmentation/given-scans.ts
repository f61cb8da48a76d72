/** BrainWeb's own simulated T1, and two real scans, with the shipped atlas and every default. */
import { type Image, readImage, segment } from "voxstat";
import { referenceData } from "../../bench/measure.ts";
import { determinant, transform } from "../../ts/data/affine.ts";
import type { Check } from "../check.ts";
import { biasField, moved } from "./heads.ts";
import { brainDice, listOf, near, noLowerThan } from "./scores.ts";

/** 1, 2 or 3 for the largest of the fractions of grey matter, white matter and the rest. */
function hardened(gm: Image, wm: Image): Uint8Array {
  const [grey, white] = [gm, wm].map(({ data }) => {
    const values = new Float32Array(data);
    const most = values.reduce((largest, own) => Math.max(largest, own));
    return values.map((own) => own / most);
  });
  return new Uint8Array(grey.length).map((_, i) => {
    if (1 - grey[i] - white[i] > Math.max(grey[i], white[i])) return 3;
    return grey[i] >= white[i] ? 1 : 2;
  });
}

export async function* phantom(): AsyncGenerator<Check> {
  const read = (name: string) => readImage(referenceData("brainweb-t1-2mm", `${name}.nii.gz`));
  const [t1, mask, gm, wm] = await Promise.all(["t1", "mask", "gm", "wm"].map(read));
  const truth = hardened(gm, wm);
  const plain = brainDice(await segment({ data: t1 }), truth, mask.data);
  yield noLowerThan("The 2 mm phantom", plain, [0.89, 0.87]);

  const biased = biasField(t1, 0.3, 1, (voxel) => mask.data[voxel] > 0).map((own, i) => own * t1.data[i]);
  const disturbed = brainDice(await segment({ data: moved({ ...t1, data: biased }, 30, 15) }), truth, mask.data);
  yield near("With a 30% bias field, and its header moved by 30 mm and 15°", disturbed, plain, 0.015);
}

export async function* realScans(): AsyncGenerator<Check> {
  const read = (name: string) => readImage(referenceData("t1-real", `${name}.nii.gz`));
  const [brain, gm, wm] = await Promise.all(["brain_t1", "brain_fast_gm", "brain_fast_wm"].map(read));
  const agreement = brainDice(await segment({ data: brain }), hardened(gm, wm));
  yield { what: "A real skull-stripped scan, against FSL FAST", published: "", ours: listOf(agreement), tolerance: "" };

  const { labels, registration, converged, warnings } = await segment({ data: await read("head_neck_t1") });
  const [nx, ny] = labels.shape;
  const inNeck = labels.data.filter((label, i) => {
    if (label !== 1 && label !== 2) return false;
    const place = transform(labels.affine, [i % nx, Math.floor(i / nx) % ny, Math.floor(i / nx / ny)]);
    return !registration || transform(registration.affine, place)[2] < -85;
  });
  const millilitres = (inNeck.length * Math.abs(determinant(labels.affine))) / 1000;
  yield {
    what: "A real head with its neck: brain below z = −85 mm, and warnings",
    published: "",
    ours: `${millilitres.toFixed(1)} ml, ${warnings.map(({ code }) => code).join(" ") || "none"}`,
    tolerance: "0 ml, and converged",
    passed: inNeck.length === 0 && converged,
  };
}
