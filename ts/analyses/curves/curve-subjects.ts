/** Which subjects' curves are analysed. None is dropped in silence. */
import { type Column, type Frame, listed } from "../../data/frame.ts";
import { fileError, type Warning } from "../../errors.ts";
import type { CurveSet } from "./curve-sets.ts";

/** For each row, how many nodes it has, and the most that it could: those that any of `rows` has. */
function coverage({ grid, values }: CurveSet, rows: number[]): { counts: Uint32Array; most: number } {
  const [counts, seen] = [new Uint32Array(values.length / grid.length), new Uint8Array(grid.length)];
  for (const row of rows) {
    for (let m = 0; m < grid.length; m++) {
      if (Number.isNaN(values[row * grid.length + m])) continue;
      counts[row]++;
      seen[m] = 1;
    }
  }
  return { counts, most: seen.reduce((sum, own) => sum + own, 0) };
}

export function analysedRows(
  base: Frame,
  wanted: number[],
  used: Column[],
  sets: CurveSet[],
  { keepsAbsent, dropIncomplete }: { keepsAbsent?: boolean; dropIncomplete?: boolean },
  warn: (warning: Warning) => void,
): number[] {
  const causes = wanted.length < base.rows ? [`${base.rows - wanted.length} are not in \`subset\``] : [];
  let kept = wanted;
  function drop(cause: string, isLost: (row: number) => boolean): void {
    const lost = kept.filter(isLost);
    if (lost.length > 0) causes.push(`${lost.length} ${cause} (${listed(lost.map(base.place))})`);
    kept = kept.filter((row) => !isLost(row));
  }
  for (const { name, cells } of used) drop(`lack a value of ${name}`, (row) => cells[row] === null);
  const covered = sets.map((set) => coverage(set, kept));
  const isIncomplete = (row: number): boolean => covered.some(({ counts, most }) => counts[row] < most);
  drop("have no data", (row) => covered.every(({ counts }) => counts[row] === 0));
  for (const [i, { counts }] of covered.entries())
    if (!keepsAbsent) drop(`have no curve of ${sets[i].name}`, (row) => counts[row] === 0);
  if (dropIncomplete) drop("lack some nodes", isIncomplete);

  const account = `of the ${base.rows} rows, ${causes.join(" and ")}`;
  if (causes.length > 0 && kept.length < 2)
    throw fileError(base.source, `too few subjects are left: ${account}.`, "INVALID_DATA");
  if (causes.length > 0)
    warn({ code: "ROWS_DROPPED", message: `${base.source}: ${account}. The other ${kept.length} were analysed.` });
  const incomplete = kept.filter(isIncomplete).length;
  if (incomplete > 0) {
    const message = `${base.source}: ${incomplete} of the ${kept.length} subjects lack some nodes, and those that they have were used. Set \`dropIncomplete\` to leave such subjects out.`;
    warn({ code: "MISSING_NODES", message });
  }
  return kept;
}
