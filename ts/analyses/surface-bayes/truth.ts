/** The true maps of a simulation, at the analysed locations. */
import { assertSameSpace, type Space } from "../../data/space.ts";
import { openMapFiles } from "../../io/dataset/map-files.ts";
import type { DataInput, Inputs } from "../../io/inputs.ts";

export async function readTruth(
  input: DataInput | undefined,
  space: Space,
  positions: Uint32Array,
  inputs: Inputs,
): Promise<Float64Array | undefined> {
  if (input === undefined) return undefined;
  const values: number[] = [];
  for (const file of await openMapFiles("truth", input, inputs)) {
    assertSameSpace({ name: "`data`", space }, file, "`truth` must have the locations of the data.");
    for await (const map of file.each()) for (const position of positions) values.push(map[position]);
  }
  return Float64Array.from(values);
}
