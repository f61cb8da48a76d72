/** Power against the size of a study, as a chart. */
import type { Curves } from "../../report/presentation.ts";

export interface PowerCurve {
  label?: string;
  subjects: ArrayLike<number>;
  power: ArrayLike<number>;
  /** The size that gets a dot. */
  chosen?: number | null;
}

export const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;

/** `wanted` is the power that gets a line. */
export function powerCurves(curves: PowerCurve[], wanted: number, caption: string): Curves {
  return {
    type: "curves",
    curves: curves.map(({ label, subjects, power, chosen }) => ({
      label,
      x: subjects,
      y: power,
      highlight: Array.from(subjects, (size) => Number(size === chosen)),
    })),
    x: { label: "Subjects" },
    y: { label: "Power", marks: [{ value: wanted, label: "wanted" }] },
    caption,
  };
}
