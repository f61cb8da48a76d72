/**
 * Works through units whose input and output are both streamed. In a wave each engine is fed some units, works on them
 * and hands back their rows, while the next wave is read and the last one is written.
 */
import type { Engine } from "../host/host.ts";
import type { Range } from "./crew.ts";
import { decode, encode } from "./message.ts";
import { ask } from "./pool.ts";
import type { Rows } from "./rows.ts";

export interface Stream {
  /** The most bytes that one unit is fed. */
  unitBytes: number;
  /** What an engine needs for some units. */
  feed(units: Range): Promise<unknown>;
}

/** A wave grows until it takes this long, or holds this much. Progress can be saved only between waves. */
const [WAVE_MS, WAVE_BYTES] = [100, 16e6];

export class Waves {
  /** Fails for good once a wave has, since the engines' work and the rows no longer agree. */
  private writing: Promise<void> = Promise.resolve();

  constructor(
    private readonly stream: Stream,
    private readonly rows: Rows,
    private readonly threads: number,
  ) {}

  /** The bytes of the rows of all finished waves, once they are stored. */
  async written(): Promise<number> {
    await this.writing;
    return this.rows.written;
  }

  /** `inTurn` runs a wave while no snapshot is taken. `before` is told the first unit that is not yet done. */
  async run(
    engines: Engine[],
    [start, end]: Range,
    inTurn: (wave: () => Promise<void>) => Promise<void>,
    before: (next: number) => void,
  ): Promise<void> {
    let each = this.threads;
    const read = (from: number) => {
      const all = engines.map((_, k) => [k, k + 1].map((edge) => Math.min(end, from + edge * each)) as Range);
      const ranges = all.filter(([first, last]) => first < last);
      const fed = Promise.all(ranges.map((range) => this.stream.feed(range)));
      // A failure is reported where it is awaited.
      fed.catch(() => {});
      return { from, to: ranges.at(-1)?.[1] ?? end, ranges, fed };
    };
    for (let next = read(start); next.from < end; ) {
      before(next.from);
      const [{ from, to, ranges }, fed] = [next, await next.fed];
      next = read(to);
      await inTurn(async () => {
        const [began, earlier] = [performance.now(), this.writing];
        const worked = Promise.all(ranges.map((range, k) => this.work(engines[k], range, fed[k])));
        this.writing = Promise.all([worked, earlier]).then(([texts]) => this.rows.write(texts.flat()));
        this.writing.catch(() => {});
        const bytes = (await worked).flat().reduce((sum, { length }) => sum + length + this.stream.unitBytes, 0);
        const load = Math.max((performance.now() - began) / WAVE_MS, bytes / WAVE_BYTES);
        const fitting = Math.floor((to - from) / ranges.length / load / this.threads) * this.threads;
        each = Math.max(this.threads, Math.min(2 * each, fitting));
        await earlier;
      });
    }
    await this.writing;
    before(end);
  }

  private async work(engine: Engine, [start, end]: Range, fed: unknown): Promise<Uint8Array[]> {
    await ask(engine, { do: "answer", start, end }, encode(fed));
    await ask(engine, { do: "work", start, end, threads: this.threads });
    return decode(await ask(engine, { do: "question", start, end }));
  }
}
