/** The edges of a graph over the variables of a table. */
import type { Located } from "../../data/space.ts";
import type { Matrix } from "../../data/table.ts";
import { fileError } from "../../errors.ts";

/** Pairs of nodes, from a square matrix or a row per pair. `name` is that of the matrix. */
export function edgesOf({ columns, values }: Matrix, name: string, data: Located): Uint32Array {
  const [size, rows] = [data.space.length, values.length / columns];
  if (rows === size && columns === size) {
    const edges: number[] = [];
    for (let i = 0; i < values.length; i++) {
      const [row, column] = [Math.floor(i / size), i % size];
      if (row === column) continue;
      if (Number.isNaN(values[i]))
        throw fileError(name, `row ${row + 1}, column ${column + 1} is not a number.`, "INVALID_DATA");
      if (values[i] !== 0) edges.push(row, column);
    }
    return Uint32Array.from(edges);
  }
  if (columns !== 2) {
    const cause = `it is ${rows} × ${columns}, but ${data.name} has ${size} variables.`;
    throw fileError(name, `${cause} Give a ${size} × ${size} matrix, or two indices per row.`, "SIZE_MISMATCH");
  }
  const stray = values.findIndex((node) => !(Number.isInteger(node) && node >= 0 && node < size));
  if (stray >= 0) {
    const cause = `row ${Math.floor(stray / 2) + 1} names variable ${values[stray]}`;
    throw fileError(name, `${cause}, but those of ${data.name} run from 0 to ${size - 1}.`, "SIZE_MISMATCH");
  }
  return Uint32Array.from(values);
}
