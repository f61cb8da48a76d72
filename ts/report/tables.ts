/** Tables in the report. */
import type { Cell } from "../data/table.ts";
import { type Html, html } from "./html.ts";
import { count, decimal, pValue } from "./numbers.ts";
import type { Place, TableBlock } from "./presentation.ts";

const MOST_ROWS = 50;
const PLACE_KEYS: (keyof Place)[] = ["x", "y", "z", "vertex", "structure"];

export function grid(columns: string[], rows: string[][], places: Place[] = []): Html {
  const line = (cells: string[], i: number): Html =>
    html`<tr${places[i] && html` data-place="${JSON.stringify(places[i], PLACE_KEYS)}"`}>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>\n`;
  return html`<div class="scroll"><table><thead><tr>${columns.map((name) => html`<th>${name}</th>`)}</tr></thead>\n<tbody>${rows.map(line)}</tbody></table></div>`;
}

function format(column: string, value: Cell): string {
  if (typeof value !== "number") return String(value ?? "");
  return /^p([A-Z]|$)/.test(column) ? pValue(value) : decimal(value);
}

export function table({ table: { columns, rows }, caption, folded, places }: TableBlock): Html {
  const shown = (rows as Record<string, Cell>[])
    .slice(0, MOST_ROWS)
    .map((row) => columns.map((column) => format(column, row[column])));
  const extent =
    rows.length > MOST_ROWS
      ? `the first ${MOST_ROWS} of ${count(rows.length)}; the TSV file has all`
      : count(rows.length);
  return html`<details class="wide" ${!folded && "open"}><summary>${caption} (${extent})</summary>${grid(columns, shown, places ? rows : [])}</details>`;
}
