/** Signs in a table that its rows are not independent subjects. */
import { columnOf } from "../../data/frame.ts";
import { idColumns } from "../../design/join.ts";
import type { Subjects } from "../../design/subjects.ts";
import type { Warning } from "../../errors.ts";

type Warn = (warning: Warning) => void;

export function warnOfTwins(subjects: Subjects, kept: number[], advice: string, warn: Warn): void {
  if (!subjects.has("family") || !subjects.has("zygosity")) return;
  const { source, cells } = subjects.column("family");
  const families = new Set(kept.map((row) => cells[row] ?? `row ${row}`)).size;
  const message = `${source}: the ${kept.length} subjects come from ${families} families, but were taken as independent, so p and intervals are too small. ${advice}`;
  if (families < kept.length) warn({ code: "RELATED_SUBJECTS", message });
}

export function warnOfRepeats(
  { base }: Subjects,
  kept: number[],
  id: string | undefined,
  advice: string,
  warn: Warn,
): void {
  if (!base) return;
  const columns = idColumns(base, id).map((i) => columnOf(base, i, kept));
  const counts = columns.map(({ cells }) => new Set(cells).size);
  if (columns.length === 0 || counts.includes(kept.length)) return;
  const message = `${base.source}: ${kept.length} rows have only ${counts[0]} values of "${columns[0].name}", but were taken as independent. ${advice}`;
  warn({ code: "REPEATED_SUBJECTS", message });
}
