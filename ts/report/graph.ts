/** A graph in layers, with a bar for each state of each node. */
import { indices } from "../data/frame.ts";
import { type Html, html } from "./html.ts";
import type { Graph } from "./presentation.ts";

const [WIDTH, LINE, GAP_X, GAP_Y] = [150, 14, 18, 40];
const [MOST_BARS, MOST_IN_ROW] = [5, 8];

const short = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** A child lies below all its parents. Without directions, a node lies one step beyond the one that led to it. */
function depthsOf({ nodes, edges, isDirected }: Graph, neighbours: number[][]): number[] {
  const depths = nodes.map((): number => (isDirected ? 0 : -1));
  if (isDirected) {
    for (const _ of nodes) for (const [from, to] of edges) depths[to] = Math.max(depths[to], depths[from] + 1);
    // A root goes just above its highest child.
    return depths.map((own, i) =>
      own > 0 || neighbours[i].length === 0 ? own : Math.min(...neighbours[i].map((child) => depths[child])) - 1,
    );
  }
  for (const root of indices(nodes.length)) {
    const reached = depths[root] < 0 ? [root] : [];
    depths[root] = Math.max(0, depths[root]);
    for (const own of reached)
      for (const other of neighbours[own].filter((one) => depths[one] < 0))
        depths[reached[reached.push(other) - 1]] = depths[own] + 1;
  }
  return depths;
}

/** Each node is drawn near the mean place of its neighbours, so that few edges cross. */
function rowsOf(content: Graph): number[][] {
  const neighbours = content.nodes.map((_, own) =>
    content.edges.flatMap(([a, b]) => (a === own ? [b] : b === own ? [a] : [])),
  );
  const [depths, places] = [depthsOf(content, neighbours), content.nodes.map(() => 0)];
  const layers = indices(Math.max(...depths) + 1).map((depth) =>
    indices(depths.length).filter((own) => depths[own] === depth),
  );
  const pull = (own: number): number =>
    neighbours[own].reduce((sum, other) => sum + places[other] / neighbours[own].length, 0);
  for (const layer of indices(12).flatMap((pass) => (pass % 2 ? layers.toReversed() : layers)))
    for (const [i, own] of layer.sort((a, b) => pull(a) - pull(b)).entries()) places[own] = i - (layer.length - 1) / 2;
  return layers.flatMap((layer) => {
    const parts = Math.ceil(layer.length / MOST_IN_ROW);
    return indices(parts).map((part) => layer.filter((_, i) => i % parts === part));
  });
}

function box({ name, bars }: Graph["nodes"][0], x: number, y: number, height: number): Html {
  const least = bars.map(([, p]) => p).sort((a, b) => b - a)[MOST_BARS - 1] ?? 0;
  const lines = bars
    .filter(([, p]) => p >= least)
    .slice(0, MOST_BARS)
    .map(([state, p], i) => {
      const top = LINE * (i + 1) + 6;
      return html`<text x="6" y="${top + 9}">${short(state, 9)}</text><rect x="66" y="${top}" width="${(46 * p).toFixed(1)}" height="10" fill="var(--first)"/><text x="${WIDTH - 5}" y="${top + 9}" text-anchor="end">${p.toFixed(2)}</text>`;
    });
  const fill = bars.some(([, p]) => p === 1) ? "var(--warn)" : "var(--tint)";
  return html`<g transform="translate(${x} ${y})" fill="var(--ink)"><title>${name}</title><rect width="${WIDTH}" height="${height}" rx="6" fill="${fill}" stroke="var(--bar)"/><text x="${WIDTH / 2}" y="14" text-anchor="middle" font-weight="600">${short(name, 19)}</text>${lines}</g>`;
}

export function graph(content: Graph): Html {
  const [{ nodes, edges, isDirected, caption }, rows] = [content, rowsOf(content)];
  const heights = nodes.map(({ bars }) => LINE * (1 + Math.min(bars.length, MOST_BARS)) + 8);
  const [width, corners] = [Math.max(...rows.map(({ length }) => length)) * (WIDTH + GAP_X), nodes.map(() => [0, 0])];
  let top = 1;
  for (const row of rows) {
    for (const [i, own] of row.entries())
      corners[own] = [width / 2 + (i - row.length / 2) * (WIDTH + GAP_X) + GAP_X / 2, top];
    top += Math.max(...row.map((own) => heights[own])) + GAP_Y;
  }
  const lines = edges.map((pair) => {
    const [from, to] = pair.toSorted((a, b) => corners[a][1] - corners[b][1]);
    const [[x1, y1], [x2, y2]] = [corners[from], corners[to]];
    // Ends move towards each other, so that arrows do not meet in one point.
    const lean = Math.max(-50, Math.min(50, (x2 - x1) / 8));
    const [start, end, bottom] = [x1 + WIDTH / 2 + lean, x2 + WIDTH / 2 - lean, y1 + heights[from]];
    const curve =
      y1 === y2
        ? `${start} ${bottom + 24} ${end} ${bottom + 24} ${end} ${y2 + heights[to]}`
        : `${start} ${bottom + 28} ${end} ${y2 - 28} ${end} ${y2}`;
    return html`<path d="M${start} ${bottom}C${curve}" fill="none" stroke="currentColor"/>${isDirected && html`<path d="M${end} ${y2}l-4 -8h8z" fill="currentColor"/>`}`;
  });
  return html`<figure class="wide"><svg role="img" aria-label="${caption}" viewBox="0 0 ${width} ${top - GAP_Y / 2}" style="max-width: ${width}px; margin: auto">${lines}${nodes.map((own, i) => box(own, corners[i][0], corners[i][1], heights[i]))}</svg><figcaption>${caption}</figcaption></figure>`;
}
