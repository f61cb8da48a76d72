/** Runs a sharded analysis on a pool: plan, hand out ranges of units, merge, finish. */
import type { Engine, Message } from "../host/host.ts";
import { decode, encode } from "./message.ts";
import { ask, type Pool } from "./pool.ts";

interface Plan {
  units: number;
  grain: number;
  rounds: number;
}

export type Answerer = (question: unknown) => Promise<unknown>;

const POLL_MS = 100;
/** A worker's ranges grow until one takes about this long, which makes the cost of messages negligible. */
const RANGE_MS = 50;

export async function runSharded(
  pool: Pool,
  analysis: string,
  input: Message,
  report: (done: number, total: number) => void,
  answer?: Answerer,
): Promise<Message> {
  const most = Math.min(pool.enginesFor(input), answer ? 1 : Infinity);
  const consult =
    answer &&
    (async (start: number, end: number): Promise<void> => {
      const question = decode(await ask(pool.main, { do: "question", start, end }));
      await ask(pool.main, { do: "answer", start, end }, encode(await answer(question)));
    });
  const planOn = async (engine: Engine): Promise<Plan> => decode(await ask(engine, { do: "plan", analysis }, input));
  const first = await planOn(pool.main);
  const count = Math.min(most, Math.ceil(first.units / first.grain));
  const helpers = Array.from({ length: Math.max(0, count - 1) }, async () => {
    const engine = await pool.add();
    await planOn(engine);
    return engine;
  });

  // The question about no units is for what planning needs.
  await consult?.(0, 0);
  let plan = first;
  for (let round = 0; ; round++) {
    const { units } = plan;
    await workRound(pool, helpers, plan, (done) => report(round * units + done, first.rounds * units), consult);
    const others = await Promise.all(helpers);
    for (const engine of others)
      await ask(pool.main, { do: "absorb" }, await ask(engine, { do: "export", clear: true }));
    if (round + 1 === first.rounds) return ask(pool.main, { do: "finish" });

    const merged = await ask(pool.main, { do: "export", clear: false });
    await Promise.all(
      others.map((engine) => ask(engine, { do: "absorb" }, merged).then(() => ask(engine, { do: "nextRound" }))),
    );
    plan = decode(await ask(pool.main, { do: "nextRound" }));
  }
}

async function workRound(
  pool: Pool,
  helpers: Promise<Engine>[],
  { units, grain }: Plan,
  report: (done: number) => void,
  consult?: (start: number, end: number) => Promise<void>,
): Promise<void> {
  let [next, done] = [0, 0];

  async function drain(engine: Engine): Promise<void> {
    for (let size = engine.done && !consult ? units : grain; next < units; ) {
      const [start, began] = [next, performance.now()];
      const end = Math.min(units, start + size);
      next = end;
      await consult?.(start, end);
      await polled(ask(engine, { do: "work", start, end, threads: pool.threadsPerEngine }), () => {
        if (engine.done) report(engine.done());
      });
      done += end - start;
      report(done);
      if (!consult && performance.now() - began < RANGE_MS) size *= 2;
    }
  }

  report(0);
  await Promise.all([drain(pool.main), ...helpers.map((helper) => helper.then(drain))]);
}

/** Calls `poll` now and then until `work` settles. If `poll` throws, so does this. */
function polled<T>(work: Promise<T>, poll: () => void): Promise<T> {
  let timer: ReturnType<typeof setInterval>;
  return new Promise<T>((resolve, reject) => {
    timer = setInterval(() => Promise.resolve().then(poll).catch(reject), POLL_MS);
    work.then(resolve, reject);
  }).finally(() => clearInterval(timer));
}
