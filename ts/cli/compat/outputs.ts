/** Maps and numbers as the files that other tools write. */
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import { type Matrix, rowsOf } from "../../data/table.ts";
import { encodeMap } from "../../io/result/maps.ts";
import type { Output } from "./session.ts";

/** `convert` of the map inside the mask, and 0 outside. The map's intent no longer holds, and is dropped. */
export function converted(map: ResultMap, mask: ResultMap, convert: (value: number) => number): ResultMap {
  const [values, inside] = [valuesOf(map), valuesOf(mask)];
  const data = values instanceof Float64Array ? new Float64Array(values.length) : new Float32Array(values.length);
  for (let i = 0; i < data.length; i++) if (inside[i]) data[i] = convert(values[i]);
  return "kind" in map ? { ...map, data, intent: undefined } : Float64Array.from(data);
}

/** As C's `%.4f`, which rounds a tie to even; but what is not 0 is never written as 0. */
function fourDecimals(value: number): string {
  if (value !== 0 && Math.abs(value) < 5e-5) return value.toExponential(4);
  // The only doubles that lie halfway are the odd multiples of 1/32.
  const isTie = Math.abs((value * 32) % 2) === 1;
  return (isTie ? Math.round(value * 5000) / 5000 : value).toFixed(4);
}

export function textOutput(name: string, lines: () => Iterable<string | number>): Output {
  return () => ({ name, bytes: new TextEncoder().encode(`${[...lines()].join("\n")}\n`) });
}

export function matrixOutput(name: string, matrix: Matrix, separator: string): Output {
  return textOutput(name, () => rowsOf(matrix).map((row) => row.join(separator)));
}

/** In the format of the input; a table's map is one row of a CSV file. */
export function mapOutput(stem: string, make: () => ResultMap, niftiEnding = ".nii.gz"): Output {
  return async () => {
    const map = make();
    if (!("kind" in map)) return textOutput(`${stem}.csv`, () => [Array.from(map, fourDecimals).join(",")])();
    const { ending, bytes } = encodeMap(map, {
      compress: niftiEnding.endsWith("gz") || (map.kind === "image" && map.format === "mgh"),
    });
    return { name: `${stem}.${ending}`, bytes: await bytes() };
  };
}
