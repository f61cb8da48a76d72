/** One row of a validation table. */
export interface Check {
  what: string;
  published: string;
  ours: string;
  tolerance: string;
  /** Left out for a figure that is shown but not judged. */
  passed?: boolean;
}

/** A rate in per cent that must lie between two limits. */
export function rateWithin(what: string, published: number, ours: number, low: number, high: number): Check {
  const tolerance = `${Number(low.toFixed(2))} to ${Number(high.toFixed(2))}%`;
  return {
    what,
    published: `${published}%`,
    ours: `${ours.toFixed(1)}%`,
    tolerance,
    passed: ours >= low && ours <= high,
  };
}

/** The per cent of p-values that are at most 0.05. */
export function rejected(p: ArrayLike<number>): number {
  return (100 * Array.from(p).filter((value) => value <= 0.05).length) / p.length;
}
