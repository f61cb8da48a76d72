/** A stand-in for one hemisphere's surface. */

export interface Sphere {
  vertices: Float32Array;
  faces: Uint32Array;
}

/** An icosahedron with each edge cut into `parts`, which gives 10 × parts² + 2 vertices: 32,492 for 57. */
export function sphere(parts: number, radius = 66): Sphere {
  const ring = Array.from({ length: 10 }, (_, i) => [
    Math.cos((i * Math.PI) / 5),
    Math.sin((i * Math.PI) / 5),
    0.5 - (i % 2),
  ]);
  const corners = [...ring, [0, 0, Math.sqrt(1.25)], [0, 0, -Math.sqrt(1.25)]];
  const sides = ring.flatMap((_, i) => {
    const [next, after] = [(i + 1) % 10, (i + 2) % 10];
    return i % 2
      ? [
          [i, after, next],
          [i, 11, after],
        ]
      : [
          [i, next, after],
          [i, after, 10],
        ];
  });
  const [vertices, faces, known] = [[] as number[], [] as number[], new Map<string, number>()];
  for (const side of sides) {
    const at = (i: number, j: number): number => {
      const shares = [parts - i - j, i, j];
      const key = side
        .flatMap((corner, k) => (shares[k] ? `${corner}:${shares[k]}` : []))
        .sort()
        .join();
      const index = known.get(key) ?? known.size;
      if (index === known.size) {
        const point = [0, 1, 2].map((axis) =>
          side.reduce((sum, corner, k) => sum + shares[k] * corners[corner][axis], 0),
        );
        vertices.push(...point.map((value) => (radius * value) / Math.hypot(...point)));
        known.set(key, index);
      }
      return index;
    };
    for (let i = 0; i < parts; i++) {
      for (let j = 0; i + j < parts; j++) {
        faces.push(at(i, j), at(i + 1, j), at(i, j + 1));
        if (i + j + 1 < parts) faces.push(at(i + 1, j), at(i + 1, j + 1), at(i, j + 1));
      }
    }
  }
  return { vertices: Float32Array.from(vertices), faces: Uint32Array.from(faces) };
}
