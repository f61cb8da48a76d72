/** Maps on meshes, each seen from both sides. */

import { inTurns, mapInTurns } from "../data/turns.ts";
import { BACKGROUND, colourOf, legend, type Range, surfaceGrey, UNTESTED } from "./colour-scale.ts";
import { type Html, html } from "./html.ts";
import { boxOf, type Viewpoint, viewOf } from "./mesh-view.ts";
import { pngUrl } from "./png.ts";
import type { PaintedMesh, Surfaces } from "./presentation.ts";

const SIDES: Record<string, string[]> = {
  CortexLeft: ["Left, lateral", "Left, medial"],
  CortexRight: ["Right, medial", "Right, lateral"],
};

async function survey(meshes: PaintedMesh[]): Promise<Range & { largest: number }> {
  const range = { least: Infinity, most: 0, largest: 0, signs: new Set<number>() };
  for (const { values, highlight } of meshes) {
    await inTurns(values.length, (node) => {
      const value = values[node];
      range.largest = Math.max(range.largest, Math.abs(value));
      if (!highlight[node]) return;
      range.signs.add(Math.sign(value));
      range.least = Math.min(range.least, Math.abs(value));
      range.most = Math.max(range.most, Math.abs(value));
    });
  }
  return range;
}

/** Lateral first. A flat map has only one side. */
export function viewpoints({ mesh }: PaintedMesh): (Viewpoint & { label: string })[] {
  const { size } = boxOf(mesh);
  const thin = size.findIndex((extent) => extent <= 0.01 * Math.max(...size));
  if (thin >= 0) {
    const [across, up] = [0, 1, 2].filter((axis) => axis !== thin);
    return [{ across, up, side: 1, label: mesh.structure ?? "" }];
  }
  const labels =
    mesh.structure && Object.hasOwn(SIDES, mesh.structure)
      ? SIDES[mesh.structure]
      : ["From the left", "From the right"];
  const both = ([-1, 1] as const).map((side, i) => ({ across: 1, up: 2, side, label: labels[i] }));
  return mesh.structure === "CortexRight" ? both.reverse() : both;
}

export async function surfaces({ meshes, scale, caption }: Surfaces): Promise<Html> {
  const range = await survey(meshes);

  async function picture(
    { mesh, values, mask, highlight }: PaintedMesh,
    from: Viewpoint & { label: string },
  ): Promise<Html> {
    const { width, height, face, vertex, light } = await viewOf(mesh, from);
    const nodes = 3 * values.length === mesh.vertices.length ? vertex : face;
    const url = await pngUrl(width, height, (x, y) => {
      const pixel = y * width + x;
      if (face[pixel] < 0) return BACKGROUND;
      const node = nodes[pixel];
      if (highlight[node]) return colourOf(values[node], range).map((level) => level * (0.6 + 0.4 * light[pixel]));
      const grey = mask[node] ? surfaceGrey(values[node] / (range.largest || 1)) : UNTESTED;
      return grey.map((level) => level * (0.3 + 0.7 * light[pixel]));
    });
    return html`<div style="flex: 1"><img src="${url}" alt="${from.label}" style="image-rendering: auto"><span>${from.label}</span></div>`;
  }

  const rows = await mapInTurns(
    meshes,
    async (painted) => html`<div>${await mapInTurns(viewpoints(painted), (from) => picture(painted, from))}</div>`,
  );
  return html`<div class="slices">${rows}</div>
<figcaption>${caption} ${range.signs.size === 0 && "Nothing passes on the surface."}${legend(scale, range)}</figcaption>`;
}
