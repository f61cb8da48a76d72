/** Reads CIFTI-2: a NIfTI-2 file whose extension describes a matrix. */
import { host } from "#host";
import { allocate, type NumericArray } from "../../data/arrays.ts";
import { type Cifti, type CiftiAxis, lengthOf } from "../../data/cifti.ts";
import { fileError } from "../../errors.ts";
import type { ImageFile } from "../image/read.ts";
import { valueType } from "../image/voxels.ts";
import { decodeAxes } from "./cifti-axes.ts";

export const CIFTI_EXTENSION = 32;
/** The file holds each location's maps together, so maps are gathered in batches of this size, a pass for each. */
const BATCH_BYTES = 2 ** 26;
const BLOCK_VALUES = 2 ** 18;

export interface CiftiFile {
  maps: CiftiAxis;
  locations: CiftiAxis;
  /** The maps in turn, `together` of them in each array, which is reused. */
  each(together: number): AsyncGenerator<NumericArray>;
}

export function openCifti({ name, header, blocks }: ImageFile): CiftiFile {
  const extension = header.extensions.find(({ code }) => code === CIFTI_EXTENSION);
  if (!header.isCifti || !extension) throw fileError(name, "this is an image, not a CIFTI file.", "UNSUPPORTED_FORMAT");
  if (header.shape.length < 2 || header.shape[2] > 1)
    throw fileError(name, "only CIFTI matrices of two dimensions are supported.", "UNSUPPORTED_FORMAT");
  const [maps, locations] = decodeAxes(extension.content, header.shape.slice(0, 2), name);
  // A thousand subjects' files need not keep their XML.
  header.extensions = [];
  const [[count, length], type] = [header.shape, valueType(header)];

  async function* each(together: number): AsyncGenerator<NumericArray> {
    const fitting = Math.floor(BATCH_BYTES / type.BYTES_PER_ELEMENT / length / together);
    const batchSize = Math.min(count, together * Math.max(1, fitting));
    const batch = allocate(type, batchSize * length, `Reading ${name}`, host.memory());
    for (let first = 0; first < count; first += batchSize) {
      const size = Math.min(batchSize, count - first);
      let done = 0;
      for await (const block of blocks(count * Math.ceil(BLOCK_VALUES / count))) {
        const rows = block.length / count;
        for (let map = 0; map < size; map++)
          for (let row = 0; row < rows; row++) batch[map * length + done + row] = block[row * count + first + map];
        done += rows;
      }
      for (let map = 0; map < size; map += together) yield batch.subarray(map * length, (map + together) * length);
    }
  }
  return { maps, locations, each };
}

export async function loadCifti(image: ImageFile): Promise<Cifti> {
  const { maps, locations, each } = openCifti(image);
  const whole: NumericArray[] = [];
  for await (const data of each(lengthOf(maps))) whole.push(data);
  return { kind: "cifti", maps, locations, data: whole[0] };
}
