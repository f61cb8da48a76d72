/** The atlas that comes with the package. `scripts/atlas/make.ts` makes it. */
import { product } from "../../data/arrays.ts";
import type { Image } from "../../data/image.ts";
import { inTurns } from "../../data/turns.ts";
import { openSource, readAll } from "../../io/source.ts";

/** The probabilities of grey matter, white matter, CSF, bone, soft tissue and air, in MNI space at 2 mm. */
export async function defaultAtlas(): Promise<Image> {
  const { shape, affine, roots } = (await import("../../../assets/tissue-atlas.json")).default;
  const text = atob(roots);
  const packed = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  // It is symmetric, and holds the right half's square roots, on any scale.
  const codes = await readAll(await openSource(packed, "the default atlas"), product(shape));
  const [width, tissues] = [shape[0], shape[3]];
  const [half, rows] = [(width + 1) / 2, shape[1] * shape[2]];
  const data = new Float32Array(product(shape));
  const unpack = (row: number): void => {
    for (let x = 0; x < half; x++) {
      let total = 0;
      for (let t = 0; t < tissues; t++) total += codes[(t * rows + row) * half + x] ** 2;
      for (let t = 0; t < tissues; t++) {
        const [share, middle] = [codes[(t * rows + row) * half + x] ** 2 / total, (t * rows + row) * width + half - 1];
        data[middle - x] = share;
        data[middle + x] = share;
      }
    }
  };
  await inTurns(rows, unpack, 256);
  return { kind: "image", shape: [...shape], affine: affine.map((row) => [...row]), data };
}
