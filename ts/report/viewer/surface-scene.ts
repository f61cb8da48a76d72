/** Meshes that the reader can turn, each seen from two opposite sides. */
import { NVMesh, SLICE_TYPE } from "@niivue/niivue";
import { surfaceGrey, UNTESTED } from "../colour-scale.ts";
import { boxOf, type Viewpoint } from "../mesh-view.ts";
import type { PackedMesh } from "../packed.ts";
import type { Place } from "../presentation.ts";
import { hit, project, unshared, windings } from "./mesh-geometry.ts";
import { type Lit, MARK_COLOUR, millimetres, type Pane, type Scene } from "./scene.ts";
import type { Stage } from "./stage.ts";
import { unpackArray, unpackPart } from "./unpack.ts";

const ASPECT = 1.45;
const KEY_TURN = 1 / 12;

/** The mesh that has a place, or −1. */
export function meshWith(meshes: PackedMesh[], { vertex, structure }: Place): number {
  return vertex == null
    ? -1
    : meshes.findIndex((mesh) => !structure || !mesh.structure || mesh.structure === structure);
}

/** NiiVue's azimuth and elevation, in degrees. */
function anglesOf({ across, up, side }: Viewpoint): number[] {
  return across === 1 ? [side < 0 ? 90 : 270, 0] : [0, up === 1 ? 90 : 0];
}

function ring(context: CanvasRenderingContext2D, x: number, y: number): void {
  context.beginPath();
  context.arc(x * context.canvas.width, y * context.canvas.height, 7 * devicePixelRatio, 0, 2 * Math.PI);
  for (const [strokeStyle, width] of [
    ["#000", 4],
    [MARK_COLOUR, 2],
  ] as const)
    Object.assign(context, { strokeStyle, lineWidth: width * devicePixelRatio }).stroke();
}

async function openMesh(packed: PackedMesh, index: number, largest: number, stage: Stage) {
  const [vertices, faces] = [
    await unpackArray(packed.vertices, Float32Array),
    await unpackArray(packed.faces, Uint32Array),
  ];
  const [part, mesh] = [await unpackPart(packed, largest), { kind: "mesh" as const, vertices, faces }];
  const onFaces = 3 * part.mask.length !== vertices.length;
  const sides = windings(mesh).map((wound) => (onFaces ? unshared(mesh, wound) : { vertices, faces: wound }));
  const [rgba, { size }] = [new Uint8Array((4 * sides[0].vertices.length) / 3).fill(255), boxOf(mesh)];
  /** How far the reader has turned it, in azimuth and elevation. */
  let turned = [0, 0];
  let painting = {};

  function pointOf(node: number): number[] {
    const corners = onFaces ? [...faces.subarray(3 * node, 3 * node + 3)] : [node];
    return [0, 1, 2].map((axis) => corners.reduce((sum, v) => sum + vertices[3 * v + axis], 0) / corners.length);
  }

  /** Sets the stage for a view, and gives its projection. */
  function aim(view: number): ArrayLike<number> {
    const niivue = stage.take(painting, (niivue) => {
      for (const side of sides) niivue.addMesh(new NVMesh(side.vertices, side.faces, "", rgba, 1, true, niivue.gl));
      for (const own of niivue.meshes) own.meshShaderIndex = niivue.meshShaderNameToNumber("Diffuse") ?? 0;
    });
    const [from, { across, up }] = [anglesOf(packed.views[view]), packed.views[view]];
    const [azimuth, elevation] = [from[0] + turned[0], from[1] + (view === 0 ? turned[1] : -turned[1])];
    niivue.opts.sliceType = SLICE_TYPE.RENDER;
    // NiiVue's picture is 0.8 of the box's diagonal high.
    const zoom = (0.8 * Math.hypot(...size)) / (1.12 * Math.max(size[up], size[across] / ASPECT));
    Object.assign(niivue.scene.sceneData, { azimuth, elevation, volScaleMultiplier: zoom });
    niivue.setPivot3D();
    return niivue.calculateMvpMatrix(null, [0, 0, ASPECT, 1], azimuth, elevation)[0] as Float32Array;
  }

  /** Where a node is in a view, unless something lies in front of it. */
  function seenAt(node: number, matrix: ArrayLike<number>): number[] | undefined {
    const [x, y, depth] = project(pointOf(node), matrix);
    const front = hit(project(vertices, matrix), faces, x, y);
    return !front || front.depth > depth - 1e-3 ? [x, y] : undefined;
  }

  const turn = (view: number, right: number, down: number): void => {
    const elevation = turned[1] + 180 * (view === 0 ? down : -down);
    turned = [turned[0] + 180 * right, Math.max(-90, Math.min(90, elevation))];
  };
  const panes = packed.views.map(
    ({ label }, view): Pane => ({
      aspect: ASPECT,
      draw(canvas, spot) {
        const [matrix, context] = [aim(view), stage.copyTo(canvas)];
        const at = spot.part === index && seenAt(spot.node, matrix);
        if (at) ring(context, at[0], at[1]);
        return turned.some(Boolean) ? `${label} (turned)` : label;
      },
      pick(x, y) {
        const front = hit(project(vertices, aim(view)), faces, x, y);
        return front && { part: index, node: onFaces ? front.face : front.vertex };
      },
      step([right, up], spot) {
        turn(view, KEY_TURN * right, -KEY_TURN * up);
        return spot;
      },
      turn: (right, down) => turn(view, right, down),
    }),
  );

  /** The usual views if one of them shows the node, or else the least turn that does. */
  function reveal(node: number): void {
    const turns = [0, 40, -40, 80, -80].flatMap((elevation) => [0, 45, -45, 90].map((azimuth) => [azimuth, elevation]));
    for (turned of turns) if (panes.some((_, view) => seenAt(node, aim(view)))) return;
    turned = [0, 0];
  }

  function paint(lit: Lit): void {
    for (let vertex = 0; 4 * vertex < rgba.length; vertex++) {
      const node = onFaces ? Math.floor(vertex / 3) : vertex;
      rgba.set(part.mask[node] ? (lit(part, node) ?? surfaceGrey(part.values[node] / largest)) : UNTESTED, 4 * vertex);
    }
    painting = {};
  }

  const describe = (node: number): string =>
    `${packed.structure ?? "Mesh"}, ${onFaces ? "face" : "vertex"} ${node}, ${millimetres(pointOf(node))}`;
  return { part, panes, onFaces, reveal, paint, describe };
}

export async function surfaceScene(packed: PackedMesh[], largest: number, stage: Stage): Promise<Scene> {
  const meshes = await Promise.all(packed.map((mesh, index) => openMesh(mesh, index, largest, stage)));
  return {
    parts: meshes.map(({ part }) => part),
    rows: meshes.map(({ panes }) => panes),
    unit: meshes[0].onFaces ? "faces" : "vertices",
    hint: "Drag to turn the surface. Click it or a row of the table to go there.",
    paint(lit) {
      for (const mesh of meshes) mesh.paint(lit);
    },
    locate: (place) => ({ part: meshWith(packed, place), node: place.vertex ?? 0 }),
    reveal: ({ part, node }) => meshes[part].reveal(node),
    describe: ({ part, node }) => meshes[part].describe(node),
  };
}
