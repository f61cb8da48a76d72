/** Shows a result's report, and offers its files. */
import { reportOf, zipResult } from "../analyses/results.ts";
import type { AnyResult } from "../io/result/summary.ts";
import { kebab } from "../runtime/names.ts";
import { byId, element } from "./dom.ts";

/** The report runs in a sandbox, and is always made afresh: the one in an opened folder could be anyone's. */
export async function showResult(result: AnyResult): Promise<void> {
  const report = await reportOf(result);
  const frame = element("iframe", { src: "frame.html", title: "Report" });
  frame.sandbox.add("allow-scripts");
  frame.addEventListener("load", () => frame.contentWindow?.postMessage(report, "*"), { once: true });
  byId("report").replaceChildren(frame);
  byId("result").hidden = false;
  byId("result").dataset.seconds = String(result.about.run.seconds);
  byId("result-heading").focus({ preventScroll: true });
  byId("result").scrollIntoView();
}

export async function download(result: AnyResult): Promise<void> {
  const href = URL.createObjectURL(await zipResult(result));
  element("a", { href, download: `${kebab(result.about.analysis)}.zip` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
