/** How far the estimates at peaks lie from a known truth. */
import type { Table } from "../../data/table.ts";
import { VoxstatError } from "../../errors.ts";
import type { PeakEffectSizeResult } from "../../generated/types.ts";

/** The errors of one method: over all peaks, or at one rank. With no peak they are null. */
export type PeakErrors = {
  method: "circular" | "corrected" | "split";
  rank?: number;
  peaks: number;
  bias: number | null;
  sd: number | null;
  rmse: number | null;
};

type Estimates = Pick<PeakEffectSizeResult, "peaks" | "split">;

interface Estimate {
  rank: number;
  estimate?: number | null;
  truth?: number | null;
}

const METHODS: Record<PeakErrors["method"], (result: Estimates) => Estimate[]> = {
  circular: ({ peaks }) => peaks.rows.map((row) => ({ ...row, estimate: row.circular })),
  corrected: ({ peaks }) => peaks.rows.map((row) => ({ ...row, estimate: row.corrected })),
  split: ({ split }) => split?.peaks.rows ?? [],
};

function summary(estimates: Estimate[]): Omit<PeakErrors, "method"> {
  const errors = estimates.flatMap(({ estimate, truth }) =>
    estimate == null || truth == null ? [] : estimate - truth,
  );
  if (errors.length === 0) return { peaks: 0, bias: null, sd: null, rmse: null };
  const mean = (term: (error: number) => number): number =>
    errors.reduce((sum, error) => sum + term(error), 0) / errors.length;
  const bias = mean((error) => error);
  const variance = mean((error) => (error - bias) ** 2);
  return { peaks: errors.length, bias, sd: Math.sqrt(variance), rmse: Math.sqrt(variance + bias * bias) };
}

/** Pools the errors of results of `peakEffectSize` that were given a `truth`: over all their peaks, or by rank. */
export function peakErrors(results: Estimates[], { byRank = false }: { byRank?: boolean } = {}): Table<PeakErrors> {
  if (!Array.isArray(results) || !results.every((result) => result?.peaks?.columns?.includes("truth")))
    throw new VoxstatError("INVALID_OPTION", "peakErrors takes a list of results of peakEffectSize with `truth`.");
  const rows = (["circular", "corrected", "split"] as const).flatMap((method): PeakErrors[] => {
    const all = results.flatMap(METHODS[method]);
    if (!byRank) return [{ method, ...summary(all) }];
    const ranks: Estimate[][] = [];
    for (const own of all) {
      ranks[own.rank - 1] ??= [];
      ranks[own.rank - 1].push(own);
    }
    return ranks.flatMap((own, i) => ({ method, rank: i + 1, ...summary(own) }));
  });
  return { kind: "table", columns: ["method", ...(byRank ? ["rank"] : []), "peaks", "bias", "sd", "rmse"], rows };
}
