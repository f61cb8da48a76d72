/** Matches files of one map each to the rows of a table, by the IDs in their names. */
import { columnOf, type Frame, findColumn, indices, listed, unknownColumn } from "../../data/frame.ts";
import { fileError, type Warning } from "../../errors.ts";
import { withRows } from "./pair-tables.ts";

/** Letters and numbers, apart and without leading zeros, so that sub-007, SUB_7 and sub7 are one. */
const wordsOf = (text: string): string =>
  ` ${(text.toLowerCase().match(/\p{L}+|\d+/gu) ?? []).map((word) => word.replace(/^0+(?=\d)/, "")).join(" ")} `;

/** The table's rows in the order of the files. Only what differs between their paths is searched. */
export function inFileOrder(frame: Frame, id: string, files: string[], warn: (warning: Warning) => void): Frame {
  const column = findColumn(frame, id);
  if (column < 0) throw unknownColumn(id, [frame]);
  const keys = columnOf(frame, column).cells.map((cell) => wordsOf(String(cell)));
  const names = files.map(wordsOf);
  const everywhere = keys.map((key) => names.every((name) => name.includes(key)));
  const rows = names.map((name, i) => {
    const found = indices(keys.length).filter((row) => name.includes(keys[row]));
    const own = found.some((row) => !everywhere[row]) ? found.filter((row) => !everywhere[row]) : found;
    const longest = own.filter((row) => own.every((other) => keys[row].includes(keys[other])));
    if (longest.length === 1) return longest[0];
    const cause = `${own.length === 0 ? "no" : "more than one"} "${id}" is in the name of ${files[i]}`;
    throw fileError(frame.source, `${cause}. Without \`id\`, maps are matched to the rows in order.`, "SIZE_MISMATCH");
  });
  const twice = rows.findIndex((row, i) => rows.indexOf(row) < i);
  if (twice >= 0) {
    const both = `${files[rows.indexOf(rows[twice])]} and ${files[twice]}`;
    throw fileError(frame.source, `${both} both have the "${id}" of ${frame.place(rows[twice])}.`, "SIZE_MISMATCH");
  }
  const spare = indices(frame.rows).filter((row) => !rows.includes(row));
  const message = `${frame.source}: ${spare.length} of ${frame.rows} rows have no file and were left out: ${listed(spare.map(frame.place))}.`;
  if (spare.length > 0) warn({ code: "ROWS_DROPPED", message });
  return withRows(frame, rows);
}
