/** The one thing that the page is doing: its progress, its cancellation and its failure. */
import { messageOf, VoxstatError } from "../errors.ts";
import { describeProgress } from "../report/progress.ts";
import type { RunOptions } from "../runtime/run-options.ts";
import { byId } from "./dom.ts";

const STARTERS = ["run", "example", "open-folder", "open-zip", "download"];
let current: AbortController | undefined;

function show(status: string, isBusy: boolean): void {
  const hadFocus = document.activeElement;
  for (const id of STARTERS) byId<HTMLButtonElement>(id).disabled = isBusy;
  byId("cancel").hidden = byId("progress").hidden = !isBusy;
  byId("progress").removeAttribute("value");
  byId("status").textContent = status;
  if (hadFocus === byId(isBusy ? "run" : "cancel")) byId(isBusy ? "cancel" : "run").focus({ preventScroll: true });
}

/** `work` resolves to what is then said. `reword` puts a failure in the form's terms. */
export async function perform(
  status: string,
  work: (run: Pick<RunOptions, "signal" | "onProgress">) => Promise<string>,
  reword: (text: string) => string,
): Promise<void> {
  if (current) return;
  current = new AbortController();
  byId("error").hidden = true;
  show(status, true);
  const onProgress: RunOptions["onProgress"] = (progress) => {
    byId<HTMLProgressElement>("progress").value = progress.done / (progress.total || 1);
    byId("status").textContent = describeProgress(progress);
  };
  try {
    show(await work({ signal: current.signal, onProgress }), false);
  } catch (error) {
    const wasCancelled = error instanceof VoxstatError && error.code === "CANCELLED";
    show(wasCancelled ? "Cancelled." : "", false);
    Object.assign(byId("error"), { hidden: wasCancelled, textContent: reword(messageOf(error)) }).scrollIntoView({
      block: "nearest",
    });
  } finally {
    current = undefined;
  }
}

byId("cancel").onclick = () => current?.abort();
addEventListener("beforeunload", (event) => current && event.preventDefault());
