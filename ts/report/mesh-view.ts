/** Projects a mesh onto pixels, without perspective and lit from the eye. */
import type { Mesh } from "../data/mesh.ts";
import { inTurns, pause } from "../data/turns.ts";

/** The world axes that run across and up the picture, and the end of the third from which it is seen. */
export interface Viewpoint {
  across: number;
  up: number;
  side: 1 | -1;
}

export interface View {
  width: number;
  height: number;
  /** For each pixel: the triangle seen there or −1, its nearest corner, and how squarely it faces the eye. */
  face: Int32Array;
  vertex: Uint32Array;
  light: Float32Array;
}

const MOST_PIXELS = 440;

/** The least coordinate and the extent along each axis. */
export function boxOf({ vertices }: Mesh): { low: number[]; size: number[] } {
  const [low, high] = [Infinity, -Infinity].map((start) => [start, start, start]);
  for (let i = 0; i < vertices.length; i++) {
    low[i % 3] = Math.min(low[i % 3], vertices[i]);
    high[i % 3] = Math.max(high[i % 3], vertices[i]);
  }
  return { low, size: high.map((end, axis) => end - low[axis]) };
}

/** The part of each vertex's unit normal that lies along `axis`, whichever way the triangles are wound. */
async function facing({ vertices, faces }: Mesh, axis: number): Promise<Float32Array> {
  const normals = new Float32Array(vertices.length);
  await inTurns(faces.length / 3, (triangle) => {
    const face = 3 * triangle;
    const edge = (corner: number, along: number): number =>
      vertices[3 * faces[face + corner] + (along % 3)] - vertices[3 * faces[face] + (along % 3)];
    for (let along = 0; along < 3; along++) {
      const cross = edge(1, along + 1) * edge(2, along + 2) - edge(1, along + 2) * edge(2, along + 1);
      for (let corner = 0; corner < 3; corner++) normals[3 * faces[face + corner] + along] += cross;
    }
  });
  const parts = new Float32Array(vertices.length / 3);
  await inTurns(parts.length, (v) => {
    parts[v] =
      Math.abs(normals[3 * v + axis]) / (Math.hypot(normals[3 * v], normals[3 * v + 1], normals[3 * v + 2]) || 1);
  });
  return parts;
}

export async function viewOf(mesh: Mesh, { across, up, side }: Viewpoint): Promise<View> {
  const [{ vertices, faces }, { low, size }, inwards] = [mesh, boxOf(mesh), 3 - across - up];
  const zoom = MOST_PIXELS / (Math.max(size[across], size[up]) || 1);
  const [width, height] = [across, up].map((axis) => Math.ceil(size[axis] * zoom) + 5);
  const perVertex = (axis: number, place: (coordinate: number) => number): Float32Array =>
    new Float32Array(vertices.length / 3).map((_, v) => place(vertices[3 * v + axis] - low[axis]));
  await pause();
  const xs = perVertex(across, (at) => 2 + zoom * (side > 0 ? at : size[across] - at));
  const ys = perVertex(up, (at) => 2 + zoom * (size[up] - at));
  await pause();
  const [zs, lights] = [perVertex(inwards, (at) => side * at), await facing(mesh, inwards)];

  const pixels = width * height;
  const [face, vertex, light] = [new Int32Array(pixels).fill(-1), new Uint32Array(pixels), new Float32Array(pixels)];
  const nearest = new Float32Array(pixels).fill(-Infinity);
  await inTurns(
    faces.length / 3,
    (triangle) => {
      const [a, b, c] = faces.subarray(3 * triangle, 3 * triangle + 3);
      const area = (xs[b] - xs[a]) * (ys[c] - ys[a]) - (xs[c] - xs[a]) * (ys[b] - ys[a]);
      const [right, bottom] = [Math.max(xs[a], xs[b], xs[c]), Math.max(ys[a], ys[b], ys[c])];
      for (let y = Math.ceil(Math.min(ys[a], ys[b], ys[c])); y <= bottom; y++) {
        for (let x = Math.ceil(Math.min(xs[a], xs[b], xs[c])); x <= right; x++) {
          // The pixel's barycentric weights.
          const ofB = ((x - xs[a]) * (ys[c] - ys[a]) - (xs[c] - xs[a]) * (y - ys[a])) / area;
          const ofC = ((xs[b] - xs[a]) * (y - ys[a]) - (x - xs[a]) * (ys[b] - ys[a])) / area;
          const ofA = 1 - ofB - ofC;
          const [pixel, depth] = [y * width + x, ofA * zs[a] + ofB * zs[b] + ofC * zs[c]];
          if (!(Math.min(ofA, ofB, ofC) >= -1e-6 && depth > nearest[pixel])) continue;
          nearest[pixel] = depth;
          face[pixel] = triangle;
          vertex[pixel] = ofA >= ofB && ofA >= ofC ? a : ofB >= ofC ? b : c;
          light[pixel] = ofA * lights[a] + ofB * lights[b] + ofC * lights[c];
        }
      }
    },
    1024,
  );
  return { width, height, face, vertex, light };
}
