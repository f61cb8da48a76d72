/** The engines of a sharded analysis at work: plan, hand out ranges of units, merge, finish. */
import type { Engine, Message } from "../host/host.ts";
import type { Room } from "./budget.ts";
import { decode, encode } from "./message.ts";
import { ask, type Pool } from "./pool.ts";
import type { Waves } from "./waves.ts";

export type Range = [start: number, end: number];
export type Answerer = (question: unknown) => Promise<unknown>;

interface Plan {
  units: number;
  grain: number;
  rounds: number;
  done: Range[];
}

export interface Task {
  analysis: string;
  input: Message;
  room: Room;
  answer?: Answerer;
  waves?: Waves;
  report(done: number, total: number): void;
  /** Throws once the job is cancelled. */
  checkpoint(): void;
}

/** The merged work of each finished round, and what there is of the current one. */
export interface Work {
  earlier: Message[];
  current: Message;
  /** The bytes of the rows that this work streamed. */
  written?: number;
}

const POLL_MS = 100;
/** A worker's ranges grow until one takes about this long, which makes the cost of messages negligible. */
const RANGE_MS = 50;

export class Crew {
  private readonly earlier: Message[] = [];
  /** The WASM engines beside the main one that have planned. */
  private readonly helpers: Engine[] = [];
  /** Work is on its way between engines during a snapshot, so snapshots and changes of round take turns. */
  private turn: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly pool: Pool,
    private readonly task: Task,
    private plan: Plan,
  ) {}

  static async start(pool: Pool, task: Task): Promise<Crew> {
    const crew = new Crew(pool, task, await planOn(pool.main, task));
    // The question about no units is for what planning needs.
    await crew.consult(0, 0);
    return crew;
  }

  /** Takes in saved work. That of several shards has the same earlier rounds. */
  async absorb({ earlier, current }: Work): Promise<void> {
    for (const round of earlier.slice(this.earlier.length)) {
      this.plan = await advance(this.pool.main, round);
      this.earlier.push(round);
    }
    this.plan = decode(await ask(this.pool.main, { do: "absorb" }, current));
  }

  /** Does what is left of the earlier rounds, and of a share of the last one. */
  async work(share: (units: number) => Range = (units) => [0, units]): Promise<void> {
    const { rounds, units } = this.plan;
    const [start, end] = share(units);
    const total = (rounds - 1) * units + end - start;
    for (let round = this.earlier.length; round < rounds; round++) {
      const isLast = round + 1 === rounds;
      const range: Range = isLast ? share(this.plan.units) : [0, this.plan.units];
      const report = (done: number): void => this.task.report(round * units + done, total);
      await (this.task.waves ? this.streamOver(this.task.waves, range, report) : this.workOn(range, report));
      if (!isLast) await this.inTurn(() => this.nextRound());
    }
  }

  snapshot(): Promise<Work> {
    return this.inTurn(async () => ({
      written: await this.task.waves?.written(),
      earlier: [...this.earlier],
      current: await this.merged(),
    }));
  }

  finish(): Promise<Message> {
    return this.inTurn(async () => {
      await this.gather();
      return ask(this.pool.main, { do: "finish" });
    });
  }

  private inTurn<T>(action: () => Promise<T>): Promise<T> {
    const outcome = this.turn.then(action);
    this.turn = outcome.catch(() => {});
    return outcome;
  }

  private async gather(): Promise<void> {
    const collect = async (engine: Engine) =>
      ask(this.pool.main, { do: "absorb" }, await ask(engine, { do: "export", clear: true }));
    await Promise.all(this.helpers.map(collect));
  }

  private async merged(): Promise<Message> {
    await this.gather();
    return ask(this.pool.main, { do: "export", clear: false });
  }

  private async nextRound(): Promise<void> {
    const round = await this.merged();
    await Promise.all(this.helpers.map((engine) => advance(engine, round)));
    this.plan = decode(await ask(this.pool.main, { do: "nextRound" }));
    this.earlier.push(round);
  }

  private async consult(start: number, end: number): Promise<void> {
    if (!this.task.answer) return;
    const question = decode(await ask(this.pool.main, { do: "question", start, end }));
    await ask(this.pool.main, { do: "answer", start, end }, encode(await this.task.answer(question)));
  }

  private async recruit(): Promise<Engine> {
    this.task.checkpoint();
    const engine = await this.pool.add();
    await planOn(engine, this.task);
    for (const round of this.earlier) await advance(engine, round);
    this.helpers.push(engine);
    return engine;
  }

  /** In order, so what is done is always the start of the range. */
  private async streamOver(waves: Waves, range: Range, report: (done: number) => void): Promise<void> {
    const [[start] = [range[1]]] = without(range, this.plan.done);
    const wanted = Math.min(this.task.room.engines, range[1] - start);
    await Promise.all(Array.from({ length: Math.max(0, wanted - 1) }, () => this.recruit()));
    const before = (next: number): void => {
      this.task.checkpoint();
      report(next - range[0]);
    };
    await waves.run([this.pool.main, ...this.helpers], [start, range[1]], (wave) => this.inTurn(wave), before);
  }

  private async workOn(range: Range, report: (done: number) => void): Promise<void> {
    const [{ grain }, { room, answer }] = [this.plan, this.task];
    const waiting = without(range, this.plan.done);
    const left = waiting.reduce((count, [start, end]) => count + end - start, 0);
    const before = range[1] - range[0] - left;
    let done = before;

    const drain = async (engine: Engine): Promise<void> => {
      // An engine that can be watched takes all there is, and shares it out among its threads.
      for (let size = engine.done && !answer ? Infinity : grain; waiting.length > 0; ) {
        this.task.checkpoint();
        const [[start, last], began] = [waiting[0], performance.now()];
        const end = Math.min(last, start + size);
        waiting.splice(0, 1, ...(end < last ? [[end, last] as Range] : []));
        await this.consult(start, end);
        await polled(ask(engine, { do: "work", start, end, threads: room.threads }), () => {
          if (engine.done) report(before + engine.done());
        });
        done += end - start;
        report(done);
        if (!answer && performance.now() - began < RANGE_MS) size *= 2;
      }
    };

    report(done);
    const wanted = answer ? 1 : Math.min(room.engines, Math.ceil(left / grain));
    const recruits = Array.from({ length: Math.max(0, wanted - 1 - this.helpers.length) }, () =>
      this.recruit().then(drain),
    );
    await Promise.all([...[this.pool.main, ...this.helpers].map(drain), ...recruits]);
  }
}

async function planOn(engine: Engine, { analysis, room, input }: Task): Promise<Plan> {
  return decode(await ask(engine, { do: "plan", analysis, room }, input));
}

/** Gives an engine a whole round's work, and moves it on to the next. */
async function advance(engine: Engine, round: Message): Promise<Plan> {
  await ask(engine, { do: "absorb" }, round);
  return decode(await ask(engine, { do: "nextRound" }));
}

/** What is left of a range. `done` is sorted. */
function without([start, end]: Range, done: Range[]): Range[] {
  const edges = [start, ...done.flat().map((edge) => Math.min(end, Math.max(start, edge))), end];
  return edges.flatMap((edge, i): Range[] => (i % 2 === 0 && edge < edges[i + 1] ? [[edge, edges[i + 1]]] : []));
}

/** Calls `poll` now and then until `work` settles. If `poll` throws, so does this. */
function polled<T>(work: Promise<T>, poll: () => void): Promise<T> {
  let timer: ReturnType<typeof setInterval>;
  return new Promise<T>((resolve, reject) => {
    timer = setInterval(() => Promise.resolve().then(poll).catch(reject), POLL_MS);
    work.then(resolve, reject);
  }).finally(() => clearInterval(timer));
}
