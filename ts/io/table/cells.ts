/** What the text of one cell means. */
import { fileError } from "../../errors.ts";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i;
export const COMMA_NUMBER = /^[-+−]?\d*,\d+(e[-+]?\d+)?$/i;
const MISSING = /^(|\.|na|n\/a|#n\/a|-?nan|null)$/i;
const INFINITE = /^[-+]?inf(inity)?$/i;
/** So long a run of digits is an ID, which a number would round. */
const LONG_ID = /^\d{16,}$/;
const MAYBE_THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/;

/** A number, NaN if the cell is missing, or undefined for a word. `cell` is trimmed. */
export function numberIn(cell: string): number | undefined {
  if (NUMBER.test(cell)) {
    const value = Number(cell);
    return Number.isNaN(value)
      ? Number(cell.replace(/d/i, "e"))
      : value > 2 ** 53 && LONG_ID.test(cell)
        ? undefined
        : value;
  }
  if (MISSING.test(cell)) return Number.NaN;
  if (INFINITE.test(cell)) return cell[0] === "-" ? -Infinity : Infinity;
  return COMMA_NUMBER.test(cell) || cell[0] === "−" ? numberIn(cell.replace(",", ".").replace("−", "-")) : undefined;
}

export const isWord = (cell: string): boolean => numberIn(cell) === undefined;

/** Watches the numbers of one file for commas that might not be decimal marks. */
export class DecimalMarks {
  private comma: { cell: string; line: number } | undefined;
  private hasPoint = false;
  private hasClearComma = false;

  see(cell: string, line: number): void {
    this.hasPoint ||= cell.includes(".");
    if (!cell.includes(",")) return;
    this.comma ??= { cell, line };
    this.hasClearComma ||= !MAYBE_THOUSANDS.test(cell);
  }

  check(name: string, isCommaSeparated: boolean): void {
    if (!this.comma || !(this.hasPoint || (isCommaSeparated && !this.hasClearComma))) return;
    const cause = `line ${this.comma.line} holds "${this.comma.cell}", whose comma may mark decimals or thousands`;
    throw fileError(name, `${cause}. Write all numbers with one decimal mark and no thousands separator.`);
  }
}
