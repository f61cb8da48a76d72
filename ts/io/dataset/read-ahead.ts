/** Goes through many files while the next ones are already being read, so that they inflate on other threads. */
import type { NumericArray } from "../../data/arrays.ts";
import { decoderBytes } from "../image/voxels.ts";
import type { MapFile } from "./map-files.ts";

/** Node inflates on a pool of four threads. */
const FILES_AHEAD = 3;
/** Longer maps are read one at a time. */
const MOST_VALUES = 2 ** 23;

/** Starts on a file's first map. */
function begin(file: MapFile, room: ArrayBuffer) {
  const maps = (async function* () {
    yield* file.each(room);
  })();
  const first = maps.next();
  // A failure is reported when the file's turn comes.
  first.catch(() => {});
  return { maps, first, room };
}

export async function* mapsAhead(files: MapFile[]): AsyncGenerator<NumericArray> {
  const { length } = files[0].space;
  if (files.length === 1 || length > MOST_VALUES) {
    for (const file of files) yield* file.each();
    return;
  }
  // A new array for each file would cost the garbage collector as much as the file's inflation.
  const begun = files.slice(0, FILES_AHEAD).map((file) => begin(file, new ArrayBuffer(decoderBytes(length))));
  try {
    for (let i = 0; i < files.length; i++) {
      const [{ maps, first, room }] = begun;
      for (let next = await first; !next.done; next = await maps.next()) yield next.value;
      begun.shift();
      if (i + FILES_AHEAD < files.length) begun.push(begin(files[i + FILES_AHEAD], room));
    }
  } finally {
    await Promise.allSettled(begun.map(({ maps }) => maps.return()));
  }
}
