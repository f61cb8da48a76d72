/** Close-ups of a volume along the world's axes, with the outlines of ellipsoids. */
import { inverse, isInvertible, transform, voxelSizes } from "../data/affine.ts";
import { spatialShape } from "../data/image.ts";
import { mapInTurns } from "../data/turns.ts";
import { BACKGROUND, voxelGrey } from "./colour-scale.ts";
import { type Html, html } from "./html.ts";
import { decimal } from "./numbers.ts";
import { pngUrl } from "./png.ts";
import type { Ellipsoids } from "./presentation.ts";

type Ellipsoid = Ellipsoids["ellipsoids"][0];

const PIXELS = 72;
const LEAST_VOXELS = 14;

/** The path of the shadow on a plane, in mm from the centre and with y downwards. */
function outline({ axes }: Ellipsoid, across: number, up: number): string {
  const product = (i: number, j: number): number => axes.reduce((sum, axis) => sum + axis[i] * axis[j], 0);
  const width = Math.sqrt(product(across, across));
  const slant = product(across, up) / (width || 1);
  const rest = Math.sqrt(Math.max(0, product(up, up) - slant ** 2));
  const corners = Array.from({ length: 48 }, (_, i) => {
    const [cos, sin] = [Math.cos((i * Math.PI) / 24), Math.sin((i * Math.PI) / 24)];
    return [width * cos, -slant * cos - rest * sin].map((own) => own.toPrecision(4));
  });
  return `M${corners.join("L")}Z`;
}

/** The world's axes to look along: all three, or the one that is nearest to a single slice's normal. */
function views({ axes }: Ellipsoid): number[] {
  if (axes.length === 3) return [0, 1, 2];
  const [a, b = [0, 1, 0]] = axes;
  const areas = [0, 1, 2].map((i) => Math.abs(a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]));
  return [areas.indexOf(Math.max(...areas))];
}

export async function ellipsoids({ image, mask, ellipsoids: all, caption }: Ellipsoids): Promise<Html> {
  if (!isInvertible(image.affine)) return html``;
  const [shape, toVoxel] = [spatialShape(image.shape), inverse(image.affine)];

  function valueAt(point: number[]): number {
    const index = transform(toVoxel, point).map(Math.round);
    const voxel = index[0] + shape[0] * (index[1] + shape[1] * index[2]);
    return index.some((at, axis) => at < 0 || at >= shape[axis]) || !mask[voxel] ? Number.NaN : image.data[voxel];
  }

  async function view(ellipsoid: Ellipsoid, axis: number, side: number): Promise<Html> {
    const [across, up] = [0, 1, 2].filter((other) => other !== axis);
    const values = Array.from({ length: PIXELS ** 2 }, (_, pixel) => {
      const point = [...ellipsoid.centre];
      point[across] += side * (((pixel % PIXELS) + 0.5) / PIXELS - 0.5);
      point[up] -= side * ((Math.floor(pixel / PIXELS) + 0.5) / PIXELS - 0.5);
      return valueAt(point);
    });
    const [low, high] = [Math.min, Math.max].map((end) => end(...values.filter(Number.isFinite)));
    const url = await pngUrl(PIXELS, PIXELS, (x, y) => {
      const value = values[x + PIXELS * y];
      return Number.isFinite(value) ? voxelGrey((2.2 * (value - low)) / (high - low || 1) - 0.9) : BACKGROUND;
    });
    const [label, corner, arm] = [`${"xyz"[axis]} = ${ellipsoid.centre[axis].toFixed(1)}`, -side / 2, side / 50];
    const path = `${outline(ellipsoid, across, up)}M${-arm},0H${arm}M0,${-arm}V${arm}`;
    return html`<div style="flex: 0 1 160px"><svg viewBox="${corner} ${corner} ${side} ${side}" role="img" aria-label="${ellipsoid.label} at ${label}">
<image href="${url}" x="${corner}" y="${corner}" width="${side}" height="${side}"/>
<path d="${path}" fill="none" stroke="#ff4a1c" stroke-width="1.8" vector-effect="non-scaling-stroke"/></svg><span>${label}</span></div>`;
  }

  async function closeUp(ellipsoid: Ellipsoid): Promise<Html> {
    const longest = Math.max(...ellipsoid.axes.map((axis) => Math.hypot(...axis)));
    const side = Math.max(2.4 * longest, LEAST_VOXELS * Math.min(...voxelSizes(image.affine)));
    return html`<figure><div class="slices"><div>${await mapInTurns(views(ellipsoid), (axis) => view(ellipsoid, axis, side))}</div></div>
<figcaption><b>${ellipsoid.label}.</b> ${ellipsoid === all[0] && caption} Each view is ${decimal(Number(side.toPrecision(2)))} mm wide.</figcaption></figure>`;
  }
  return html`${await mapInTurns(all, closeUp)}`;
}
