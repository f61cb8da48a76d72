/** What the reports of curves share. */
import type { CurveBandwidth } from "../../generated/types.ts";
import { decimal } from "../../report/numbers.ts";

/** A report draws no more sets of curves than this. */
export const MOST_DRAWN = 6;

export const polynomialsOf = (order: unknown): string =>
  `local ${["constant", "linear", "quadratic", "cubic"][Number(order)] ?? `degree-${order}`} fits with a Gaussian kernel`;

/** Such as `bandwidth 2.1, by cross-validation`, or a range for several sets. */
export function bandwidthsOf(all: CurveBandwidth[], rule: string): string {
  const ends = new Set([Math.min, Math.max].map((end) => decimal(end(...all.map(({ value }) => value)))));
  return `bandwidth ${[...ends].join(" to ")}${all[0].candidates.length > 0 ? `, chosen by ${rule}` : ""}`;
}
