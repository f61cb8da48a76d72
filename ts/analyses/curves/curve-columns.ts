/** Curves of a result as one table. */
import type { Table } from "../../data/table.ts";

export type Columns = [name: string, values: ArrayLike<number>][];

/** The sets one below another, each with its name in `response`. A column that a set lacks is empty there. */
export function stacked(sets: { name: string; columns: Columns }[]): Table {
  const names = [...new Set(sets.flatMap(({ columns }) => columns.map(([name]) => name)))];
  const rows = sets.flatMap(({ name, columns }) => {
    const own = new Map(columns);
    const cells = (i: number) => Object.fromEntries(names.map((column) => [column, own.get(column)?.[i] ?? null]));
    return Array.from(columns[0][1], (_, i) => ({ response: name, ...cells(i) }));
  });
  return { kind: "table", columns: ["response", ...names], rows };
}
