// Small meshes, and their areas and neighbours from the definitions.
import { seeded } from "../../examples/random.ts";
import { minus, range, sum } from "./algebra.ts";

/** A crumpled sheet of nx × ny vertices, whose triangles all differ in area. */
export function sheet(nx, ny, seed, structure?) {
  const { uniform } = seeded(seed);
  const points = range(nx * ny).flatMap((v) => [
    3 * uniform(),
    2 * (v % nx) + uniform(),
    2 * Math.floor(v / nx) + uniform(),
  ]);
  const cells = range(nx * (ny - 1)).filter((v) => v % nx < nx - 1);
  const faces = cells.flatMap((v) => [v, v + 1, v + nx, v + 1, v + nx + 1, v + nx]);
  return {
    kind: "mesh",
    vertices: Float32Array.from(points),
    faces: Uint32Array.from(faces),
    ...(structure && { structure }),
  };
}

const triples = (flat) => range(flat.length / 3).map((i) => [...flat.subarray(3 * i, 3 * i + 3)]);

/** By Heron's formula. */
export function faceAreas(mesh) {
  const points = triples(mesh.vertices);
  return triples(mesh.faces).map((corners) => {
    const sides = corners.map((corner, i) => Math.hypot(...minus(points[corner], points[corners[(i + 1) % 3]])));
    const half = sum(sides) / 2;
    return Math.sqrt(sides.reduce((product, side) => product * (half - side), half));
  });
}

export function vertexGraph(mesh) {
  const [faces, areas, vertices] = [triples(mesh.faces), faceAreas(mesh), range(mesh.vertices.length / 3)];
  return {
    neighbours: vertices.map((v) => faces.filter((face) => face.includes(v)).flat()),
    areas: vertices.map((v) => sum(areas.filter((_, f) => faces[f].includes(v))) / 3),
  };
}

export function faceGraph(mesh) {
  const faces = triples(mesh.faces);
  const touch = (a, b) => a.filter((corner) => b.includes(corner)).length === 2;
  return {
    neighbours: faces.map((a) => range(faces.length).filter((b) => touch(a, faces[b]))),
    areas: faceAreas(mesh),
  };
}

/** Two cortices without some of their vertices, and two structures that touch in a volume of 2 mm voxels. */
export function smallBrain() {
  const meshes = [sheet(4, 4, 1, "CortexLeft"), sheet(4, 4, 2, "CortexRight")];
  const without = (...absent) => Uint32Array.from(range(16).filter((v) => !absent.includes(v)));
  const affine = range(4).map((row) => range(4).map((column) => (row === column ? (row < 3 ? 2 : 1) : 0)));
  const models = [
    { structure: "CortexLeft", indices: without(5, 6), meshSize: 16 },
    { structure: "CortexRight", indices: without(0, 9), meshSize: 16 },
    { structure: "ThalamusLeft", indices: Uint32Array.of(7, 0, 1, 3, 4, 9) },
    { structure: "BrainStem", indices: Uint32Array.of(2, 5, 8, 11, 17) },
  ];
  return { meshes, locations: { type: "brainModels", models, volume: { shape: [3, 3, 2], affine } }, length: 39 };
}

export function noiseRows(seed, subjects, length) {
  const { normal } = seeded(seed);
  return range(subjects).map(() => range(length).map(() => Math.fround(0.5 + normal())));
}

export const ciftiOf = (locations, rows) => ({
  kind: "cifti",
  maps: { type: "scalars", names: rows.map((_, i) => `subject ${i + 1}`) },
  locations,
  data: Float32Array.from(rows.flat()),
});

export const surfaceOf = (rows, structure?) => ({
  kind: "surface",
  length: rows[0].length,
  data: Float32Array.from(rows.flat()),
  ...(structure && { structure }),
});
