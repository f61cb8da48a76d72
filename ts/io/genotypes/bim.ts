/** Checks a PLINK `.bim` in one pass, and notes only where some of its lines start. */
import { fileError } from "../../errors.ts";
import type { Source } from "../../host/host.ts";
import { sliceOf } from "../source.ts";

const COLUMNS = "chromosome, ID, centimorgans, position and two alleles";
const [FEED, RETURN, SPACE] = [10, 13, 32];
const POSITION = 4;
/** What a position may hold. R writes round numbers as 1e+05. */
const IS_NUMERIC = new Uint8Array(256).map((_, code) => Number(/[-+.eE\d]/.test(String.fromCharCode(code))));

export interface BimIndex {
  variants: number;
  /** Where every `step`-th variant's line starts, and at last the file's end. */
  starts: number[];
  /** The first variant's line. */
  first: string;
}

class Indexer {
  readonly starts: number[] = [];
  variants = 0;
  private line = 1;
  private fields = 0;
  private previous = FEED;
  private isNumeric = 1;
  private position = 0;

  constructor(
    private readonly name: string,
    private readonly step: number,
  ) {}

  take(bytes: Uint8Array): void {
    let { fields, previous, isNumeric } = this;
    const first = this.position === 0 ? this.afterMark(bytes) : 0;
    for (let at = first; at < bytes.length; at++) {
      const code = bytes[at];
      if (code > SPACE) {
        if (previous <= SPACE && ++fields === 1 && this.variants % this.step === 0)
          this.starts.push(this.position + at);
        if (fields === POSITION) isNumeric &= IS_NUMERIC[code];
      } else if (code === RETURN || (code === FEED && previous !== RETURN)) {
        this.endLine(fields, isNumeric);
        fields = 0;
      }
      previous = code;
    }
    Object.assign(this, { fields, previous, isNumeric, position: this.position + bytes.length });
  }

  private afterMark([a, b, c]: Uint8Array): number {
    if ((a === 0x1f && b === 0x8b) || a >= 0xfe)
      throw fileError(this.name, "a .bim must be plain text, neither compressed nor UTF-16.", "UNSUPPORTED_FORMAT");
    return a === 0xef && b === 0xbb && c === 0xbf ? 3 : 0;
  }

  private endLine(fields: number, isNumeric: number): void {
    if (fields > 0 && fields !== 6)
      throw fileError(this.name, `line ${this.line} has ${fields} columns, not the six: ${COLUMNS}.`);
    if (!isNumeric)
      throw fileError(this.name, `line ${this.line} has no position in its fourth column. A .bim has no header.`);
    this.variants += Number(fields > 0);
    this.line++;
  }
}

export async function indexBim(source: Source, step: number, checkpoint: () => void): Promise<BimIndex> {
  const indexer = new Indexer(source.name, step);
  for await (const chunk of source.chunks()) {
    checkpoint();
    indexer.take(chunk);
  }
  indexer.take(Uint8Array.of(FEED));
  if (indexer.variants === 0) throw fileError(source.name, "there are no variants.");
  const [start] = indexer.starts;
  const [first] = new TextDecoder()
    .decode(await sliceOf(source, start, Math.min(source.size, start + 1000)))
    .split(/[\r\n]/);
  return { variants: indexer.variants, starts: [...indexer.starts, source.size], first };
}

/** Of some lines of a `.bim`, those from one variant up to another. */
export function someLines(bytes: Uint8Array, start: number, end: number): Uint8Array {
  const lines = new TextDecoder().decode(bytes).match(/\S.*/g) ?? [];
  return new TextEncoder().encode(lines.slice(start, end).join("\n"));
}
