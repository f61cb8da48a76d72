/** Keeps a page responsive during long work on its thread. */

const TURN_MS = 16;
let turnBegan = 0;

/** By a message, because timers are slowed down in a tab that is hidden. */
export async function giveWay(): Promise<void> {
  if (performance.now() - turnBegan < TURN_MS) return;
  const { port1, port2 } = new MessageChannel();
  await new Promise((resume) => {
    port1.onmessage = resume;
    port2.postMessage(null);
  });
  port1.close();
  turnBegan = performance.now();
}
