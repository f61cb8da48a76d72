/** A mesh as NiiVue needs it, and what lies where in a picture of it. */

export interface Triangles {
  vertices: Float32Array;
  faces: Uint32Array;
}

const reversed = (faces: Uint32Array): Uint32Array => faces.map((_, i) => faces[i + 2 - 2 * (i % 3)]);

/** NiiVue draws one side of a triangle. A closed mesh is wound to show its outside; any other is drawn twice. */
export function windings({ vertices, faces }: Triangles): Uint32Array[] {
  const isClosed = faces.length / 3 === 2 * (vertices.length / 3) - 4;
  if (!isClosed) return [faces, reversed(faces)];
  let volume = 0;
  for (let face = 0; face < faces.length; face += 3) {
    const at = (corner: number, axis: number): number => vertices[3 * faces[face + corner] + (axis % 3)];
    for (let axis = 0; axis < 3; axis++)
      volume += at(0, axis) * (at(1, axis + 1) * at(2, axis + 2) - at(1, axis + 2) * at(2, axis + 1));
  }
  return [volume < 0 ? reversed(faces) : faces];
}

/** With three vertices of its own for each triangle, so that each can have its own colour. */
export function unshared({ vertices }: Triangles, faces: Uint32Array): Triangles {
  const corners = new Float32Array(3 * faces.length).map((_, i) => vertices[3 * faces[Math.floor(i / 3)] + (i % 3)]);
  return { vertices: corners, faces: faces.map((_, i) => i) };
}

/** For each point: shares of the picture's width and height, and a depth that grows away from the eye. */
export function project(points: ArrayLike<number>, matrix: ArrayLike<number>): Float32Array {
  const projected = new Float32Array(points.length);
  for (let i = 0; i < points.length; i += 3) {
    for (let row = 0; row < 3; row++) {
      const clip =
        matrix[row] * points[i] + matrix[4 + row] * points[i + 1] + matrix[8 + row] * points[i + 2] + matrix[12 + row];
      projected[i + row] = row === 1 ? (1 - clip) / 2 : (1 + clip) / 2;
    }
  }
  return projected;
}

/** The foremost triangle at a place in the picture, its nearest corner, and the depth there. */
export function hit(projected: Float32Array, faces: Uint32Array, x: number, y: number) {
  let best: { face: number; vertex: number; depth: number } | undefined;
  /** Twice the signed area between the place and an edge. */
  const area = (from: number, to: number): number =>
    (projected[3 * from] - x) * (projected[3 * to + 1] - y) - (projected[3 * to] - x) * (projected[3 * from + 1] - y);
  for (let face = 0; 3 * face < faces.length; face++) {
    const [a, b, c] = [faces[3 * face], faces[3 * face + 1], faces[3 * face + 2]];
    const [ofA, ofB, ofC] = [area(b, c), area(c, a), area(a, b)];
    if (ofA * ofB < 0 || ofB * ofC < 0 || ofC * ofA < 0 || ofA + ofB + ofC === 0) continue;
    const depth =
      (ofA * projected[3 * a + 2] + ofB * projected[3 * b + 2] + ofC * projected[3 * c + 2]) / (ofA + ofB + ofC);
    const weights = [ofA, ofB, ofC].map(Math.abs);
    if (!best || depth < best.depth) best = { face, vertex: [a, b, c][weights.indexOf(Math.max(...weights))], depth };
  }
  return best;
}
