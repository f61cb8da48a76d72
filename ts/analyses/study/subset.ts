/** The rows that meet conditions such as `visit=1`. */
import { type Column, indices, listed } from "../../data/frame.ts";
import { levelNamed, levelsOf } from "../../design/regressors.ts";
import { fileError, VoxstatError } from "../../errors.ts";

export interface Subset {
  /** The rows that meet the conditions on the columns that `lookUp` finds. */
  rowsOf(rows: number, lookUp: (name: string) => Column | undefined): number[];
  /** The columns that have conditions. */
  columns: string[];
}

export function subsetOf(conditions: string[]): Subset {
  const wanted = new Map<string, string[]>();
  let name: string | undefined;
  for (const condition of conditions) {
    const [, column, value = condition] = /^(.+?)\s*==?\s*(.+)$/.exec(condition.trim()) ?? [];
    // In visit=1,2 the command line has split the 2 off.
    name = column ?? (/[<>=]/.test(condition) ? undefined : name);
    if (name === undefined || /[!<>]$/.test(name))
      throw new VoxstatError("INVALID_OPTION", `\`subset\` takes column=value, such as visit=1, not "${condition}".`);
    wanted.set(name, [...(wanted.get(name) ?? []), value]);
  }
  function meets({ name, source, cells }: Column, values: string[]): (row: number) => boolean {
    const all = levelsOf(cells);
    const levels = values.map((value) => levelNamed(all, value));
    if (!levels.includes(undefined)) return (row) => levels.includes(String(cells[row]));
    const cause = `\`subset\` asks for "${values[levels.indexOf(undefined)]}", but "${name}" holds ${listed(all)}.`;
    throw fileError(source, cause, "INVALID_OPTION");
  }
  function rowsOf(rows: number, lookUp: (name: string) => Column | undefined): number[] {
    const tests = [...wanted].flatMap(([name, values]) => {
      const column = lookUp(name);
      return column ? [meets(column, values)] : [];
    });
    return indices(rows).filter((row) => tests.every((test) => test(row)));
  }
  return { rowsOf, columns: [...wanted.keys()] };
}
