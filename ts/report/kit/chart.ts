/** Draws any chart of the kit with Observable Plot, as SVG that needs no script. */
import { plot } from "@observablehq/plot";
import { host } from "#host";
import { pause } from "../../data/turns.ts";
import { Html, html } from "../html.ts";
import type { Chart } from "../presentation.ts";
import { curves, traces } from "./curves.ts";
import { type Drawing, WIDTH } from "./drawing.ts";
import { histogram } from "./histogram.ts";
import { matrix } from "./matrix.ts";
import { scatter } from "./scatter.ts";

function drawingOf(content: Chart): Drawing | Promise<Drawing> {
  switch (content.type) {
    case "histogram":
      return histogram(content);
    case "curves":
      return curves(content);
    case "traces":
      return traces(content);
    case "matrix":
      return matrix(content);
    case "scatter":
      return scatter(content);
  }
}

export async function chart(content: Chart): Promise<Html> {
  await pause();
  const document = await host.document();
  await pause();
  const { options, legend } = await drawingOf(content);
  await pause();
  const svg = plot({ document, width: WIDTH, marginTop: 26, marginRight: 20, marginBottom: 38, ...options });
  // The page's style sheet serves all charts.
  svg.querySelector("style")?.remove();
  return html`<figure${options.width && options.width > 2 * WIDTH ? html` class="wide"` : ""}><div role="img" aria-label="${content.caption}">${new Html(svg.outerHTML)}</div>
<figcaption>${content.caption}${legend}</figcaption></figure>`;
}
