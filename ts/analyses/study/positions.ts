/** Where the columns of a table of curves lie. */
import type { Frame } from "../../data/frame.ts";
import type { Warning } from "../../errors.ts";

/** The number in each name, if the names differ only by it, as `50`, `50 ms`, `t0.5` or `node_7` do. */
export function positionsIn(names: string[]): number[] | undefined {
  const parts = names.map((name) => /^(|.*?[^\d.-]|\D+-)(-?\d*[.,]?\d+(?:e[-+]?\d+)?)(\D*)$/i.exec(name.trim()));
  const frames = new Set(parts.map((own) => own && `${own[1]}#${own[3]}`));
  if (frames.size !== 1 || frames.has(null)) return undefined;
  // In node-7 the dash is no sign.
  const isDash = /\p{L}$/u.test(parts[0]?.[1] ?? "") && parts.every((own) => own?.[2].startsWith("-"));
  return parts.map((own) => Number(own?.[2].replace(",", ".")) * (isDash ? -1 : 1));
}

/** The share of a step by which rounding may move a label, as in 0.016, 0.020, 0.023. */
export const ROUNDED = 0.3;

const isMonotone = (row: number[]): boolean =>
  [1, -1].some((sign) => row.every((value, i) => i === 0 || sign * (value - row[i - 1]) > 0));

export const stepOf = (at: number[]): number => (at[at.length - 1] - at[0]) / (at.length - 1);

/** The first position that is further than `tolerance` steps from an even grid, or −1. */
export function firstUneven(at: number[], tolerance: number): number {
  const step = stepOf(at);
  return at.findIndex((own, i) => !(Math.abs(own - at[0] - i * step) < tolerance * Math.abs(step)));
}

/** A header of nothing but numbers reads as a row of data. No real curve is evenly spaced, so such a row is one. */
export function withGridHeader(frame: Frame, warn: (warning: Warning) => void): Frame {
  const { source, names, values, rows, words, place } = frame;
  const [first, second] = [0, 1].map((row) => [...values.subarray(row * names.length, (row + 1) * names.length)]);
  if (frame.hasHeader || words.size > 0 || names.length < 4 || !isMonotone(first)) return frame;
  if (firstUneven(first, isMonotone(second) ? 0.01 : ROUNDED) < 0) {
    warn({
      code: "NUMERIC_HEADER",
      message: `${source}: ${place(0)} is evenly spaced, and was taken as the positions.`,
    });
    const body = { rows: rows - 1, values: values.subarray(names.length), place: (row: number) => place(row + 1) };
    return { ...frame, ...body, names: first.map(String), hasHeader: true };
  }
  if (!isMonotone(second)) {
    const message = `${source}: ${place(0)} only rises or falls, but was taken as a subject. If it holds the positions, add a first column named id.`;
    warn({ code: "NUMERIC_HEADER", message });
  }
  return frame;
}
