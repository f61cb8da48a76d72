/** The words of a text, taken one at a time, with their lines for messages. */
import { fileError, type VoxstatError } from "../../errors.ts";

export class Tokens {
  /** Undefined at the end. */
  next: string | undefined;
  /** Where that starts. */
  at = 0;

  /** `pattern` is global. A match that has its first group is a comment. */
  constructor(
    private readonly text: string,
    private readonly pattern: RegExp,
    readonly source: string,
  ) {
    pattern.lastIndex = 0;
    this.advance();
  }

  private advance(): void {
    let match: RegExpExecArray | null;
    do match = this.pattern.exec(this.text);
    while (match?.[1]);
    [this.next, this.at] = [match?.[0], match?.index ?? this.text.trimEnd().length];
  }

  place(at = this.at): string {
    return `line ${this.text.slice(0, at).split("\n").length}`;
  }

  fault(cause: string, at = this.at): VoxstatError {
    return fileError(this.source, `${this.place(at)}: ${cause}`);
  }

  unexpected(wanted: string): VoxstatError {
    return this.fault(
      this.next === undefined
        ? `the file ends where ${wanted} should be.`
        : `"${this.next.slice(0, 40)}" stands where ${wanted} should be.`,
    );
  }

  take(wanted: string, fits: (token: string) => boolean = () => true): string {
    const token = this.next;
    if (token === undefined || !fits(token)) throw this.unexpected(wanted);
    this.advance();
    return token;
  }

  /** In any letter case. */
  skip(token: string): boolean {
    return this.next?.length === token.length && this.next.toLowerCase() === token && Boolean(this.take(token));
  }

  expect(token: string): void {
    if (!this.skip(token)) throw this.unexpected(`"${token}"`);
  }

  number(): number {
    return Number(
      this.take("a finite number of at least 0", (token) => Number(token) >= 0 && Number(token) < Infinity),
    );
  }

  count(wanted: string, least: number, most: number): number {
    return Number(this.take(wanted, (token) => /^\d+$/.test(token) && Number(token) >= least && Number(token) <= most));
  }
}
