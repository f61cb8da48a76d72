/** Long work in short turns, so that a page or a server stays responsive. */

const TURN_MS = 12;
let turnStart = 0;

/** Lets other tasks run, if this turn has had its time. Timers would not do: a hidden tab slows them to one a second. */
export async function pause(): Promise<void> {
  if (performance.now() - turnStart < TURN_MS) return;
  const { port1, port2 } = new MessageChannel();
  await new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(0);
  });
  port1.close();
  turnStart = performance.now();
}

/** Calls `work` for 0 to `count` − 1, and may pause after each `batch` of calls. */
export async function inTurns(count: number, work: (index: number) => void, batch = 8192): Promise<void> {
  const run = (start: number, end: number): void => {
    for (let index = start; index < end; index++) work(index);
  };
  for (let start = 0; start < count; start += batch) {
    run(start, Math.min(count, start + batch));
    await pause();
  }
}

export async function mapInTurns<T, U>(items: T[], work: (item: T, index: number) => Promise<U>): Promise<U[]> {
  const results: U[] = [];
  for (const [index, item] of items.entries()) {
    await pause();
    results.push(await work(item, index));
  }
  return results;
}
