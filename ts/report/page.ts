/** `report.html`: one file that opens offline. */

import { mapInTurns } from "../data/turns.ts";
import type { AnyResult } from "../io/result/summary.ts";
import { Html, html } from "./html.ts";
import { count, decimal } from "./numbers.ts";
import type { Block, Presentation, Section } from "./presentation.ts";
import { canSlice, slices } from "./slices.ts";
import { STYLE } from "./style.ts";
import { surfaces } from "./surfaces.ts";
import { grid, table } from "./tables.ts";
import { ViewerData } from "./viewer-data.ts";

/** Messages name options in backquotes. */
const withCode = (message: string): (Html | string)[] =>
  message.split(/`([^`]+)`/).map((part, i) => (i % 2 ? html`<code>${part}</code>` : part));

async function block(content: Block, data: ViewerData): Promise<Html> {
  if (content.type === "table") return table(content);
  if (content.type === "outlines") return (await import("./outlines.ts")).outlines(content);
  if (content.type === "ellipsoids") return (await import("./ellipsoids.ts")).ellipsoids(content);
  if (content.type === "graph") return (await import("./graph.ts")).graph(content);
  if (content.type !== "slices" && content.type !== "surfaces") return (await import("./kit/chart.ts")).chart(content);
  if (content.type === "slices" && !canSlice(content)) return html``;
  const still = await (content.type === "slices" ? slices(content) : surfaces(content));
  return html`<figure class="wide" data-map="${JSON.stringify(await data.add(content))}">${still}</figure>`;
}

async function section({ heading, lead, overview, finding, blocks }: Section, data: ViewerData): Promise<Html> {
  const columns = Object.keys(overview[0] ?? {});
  return html`<section><h2>${heading}</h2><p class="lead">${lead}</p>
${grid(
  columns,
  overview.map((row) => columns.map((column) => row[column] ?? "")),
)}
${finding && html`<p>${finding}</p>`}<div class="blocks">${await mapInTurns(blocks, (content) => block(content, data))}</div></section>`;
}

export async function page(
  { title, facts, sections, methods, references }: Presentation,
  { warnings, about }: AnyResult,
): Promise<string> {
  const data = new ViewerData();
  const body = await mapInTurns(sections, (content) => section(content, data));
  const viewer = await data.scripts();
  const options = Object.entries(about.options).map(([name, value]) => [name, JSON.stringify(value).slice(0, 200)]);
  const inputs = about.inputs.map(({ name, size, sha256 }) => [name, count(size), sha256]);
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src ${new Html(viewer.allowed)}; base-uri 'none'; form-action 'none'">
<title>${title}: voxstat report</title><style>${new Html(STYLE)}</style></head>
<body><header><h1>${title}</h1>
<dl>${facts.map(([label, value]) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl>
${warnings.map(({ message }) => html`<p class="warning"><b>Warning.</b> ${withCode(message)}</p>`)}</header>
<main>${body}
<section><h2>Methods</h2><p class="methods">${methods}</p>${references.map((text) => html`<p class="references">${text}</p>`)}</section></main>
<footer><details><summary>Options and inputs</summary>${grid(["Option", "Value"], options)}${grid(["File", "Bytes", "SHA-256"], inputs)}</details>
<p>voxstat ${about.version}, ${about.run.backend} back end, ${about.run.threads} threads, ${decimal(about.run.seconds)} s.</p></footer>
${viewer.elements}</body></html>
`.text;
}
