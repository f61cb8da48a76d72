import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  permutationGlm,
  readMesh,
  readResult,
  readSurfaceData,
  valuesOf,
  writeMesh,
  writeResult,
  writeSurfaceData,
} from "voxstat";
import { range, sum } from "../support/algebra.ts";
import {
  BACKENDS,
  expectClose,
  expectRefusal,
  lacks,
  noReferenceData,
  reference,
  scratchFolders,
} from "../support/environment.ts";
import { ciftiOf, faceGraph, noiseRows, sheet, smallBrain, surfaceOf, vertexGraph } from "../support/meshes.ts";
import {
  bySign,
  clusterMap,
  freedmanLane,
  gridNeighbours,
  pValues,
  rowsOf,
  tfceByLevels,
} from "../support/reference-glm.ts";

const scratch = scratchFolders();
const SUBJECTS = 8;
const MODEL = { oneSample: true, shuffles: 30, threads: 1 };
const mesh = sheet(5, 4, 3, "CortexLeft");
const rows = noiseRows(4, SUBJECTS, 20);
const brain = smallBrain();
const cifti = ciftiOf(brain.locations, noiseRows(5, SUBJECTS, brain.length));

/** Each structure on its own. A voxel counts with the area of one face. */
function brainGraph() {
  const graph = { neighbours: [], areas: [] };
  for (const [m, { indices, meshSize }] of brain.locations.models.entries()) {
    const whole = meshSize
      ? vertexGraph(brain.meshes[m])
      : { neighbours: gridNeighbours([3, 3, 2], 6), areas: Array(18).fill(4) };
    const first = graph.areas.length;
    for (const index of indices) {
      graph.neighbours.push(
        whole.neighbours[index].filter((i) => indices.includes(i)).map((i) => first + indices.indexOf(i)),
      );
      graph.areas.push(whole.areas[index]);
    }
  }
  return graph;
}

const ownAreas = range(20).map((v) => 1 + (v % 7));
const pairs = range(20).flatMap((v) => (v % 5 ? [[v, (7 * v + 3) % 20]] : []));
const graph = {
  neighbours: range(20).map((v) => pairs.filter((pair) => pair.includes(v)).flat()),
  areas: Array(20).fill(1),
};
const square = graph.neighbours.map((near) => range(20).map((v) => Number(near.includes(v))));

describe.each(BACKENDS)("clusters and TFCE equal the plain reference, %s", (backend) => {
  test.each([
    ["vertices", { data: rows, mesh }, vertexGraph(mesh), 1],
    ["given areas", { data: surfaceOf(rows), mesh, areas: ownAreas }, { ...vertexGraph(mesh), areas: ownAreas }, 1],
    ["faces", { data: surfaceOf(noiseRows(6, SUBJECTS, 24)), mesh }, faceGraph(mesh), 1],
    ["pairs", { data: rows, adjacency: pairs }, graph, 0.5],
    ["a square matrix", { data: rows, adjacency: square }, graph, 0.5],
    ["a mixed CIFTI", { data: cifti, mesh: brain.meshes.toReversed() }, brainGraph(), 1],
  ])("%s", async (_, input, { neighbours, areas }, E) => {
    const spatial = { tfce: true, clusterThreshold: 1, connectivity: 6, tail: "both", saveShuffles: true };
    const [found] = (await permutationGlm({ ...input, ...MODEL, ...spatial, backend })).contrasts;
    const values = input.data.data ? rowsOf({ columns: areas.length, values: input.data.data }) : input.data;
    const maps = freedmanLane(
      values,
      values.map(() => [1]),
      [[1]],
      false,
      rowsOf(found.shuffles.rows),
    );
    const extent = (members) => sum(members.map((v) => areas[v]));
    const mass = (members, map) => sum(members.map((v) => areas[v] * map[v]));
    for (const [key, statistic] of Object.entries({
      tfce: (map) => tfceByLevels(map, neighbours, { E, extent }),
      clusterExtent: (map) => clusterMap(map, neighbours, 1, extent),
      clusterMass: (map) => clusterMap(map, neighbours, 1, mass),
    })) {
      const scores = maps.map((map) => bySign(map, "both", statistic));
      const expected = pValues(scores, 1e-6);
      expectClose(valuesOf(found[key].statistic).map(Math.abs), scores[0], 1e-5);
      expectClose(found[key].nullMaxima, expected.maxima, 1e-5);
      expectClose(valuesOf(found[key].pFwe), expected.pFwe, 1e-7);
    }
  });
});

describe.skipIf(noReferenceData)("on the S1200 surface", () => {
  const path = reference("surface-formats/gifti/S1200.L.midthickness_MSMAll.32k_fs_LR.surf.gii");

  test("a cluster of all vertices has its area", async () => {
    const data = surfaceOf([10, 11, 13].map((level) => Array(32492).fill(level)));
    const { contrasts } = await permutationGlm({ data, mesh: path, oneSample: true, clusterThreshold: 2 });
    expect(contrasts[0].clusters.rows[0].area).toBeCloseTo(56619.5, 1);
  });

  test.skipIf(lacks("wb_command", "-version"))("TFCE equals Workbench's", async () => {
    const [{ vertices }, folder] = [await readMesh(path), scratch()];
    const waves = noiseRows(7, SUBJECTS, 32492).map((row) =>
      row.map((noise, v) => noise + Math.sin(vertices[3 * v + 1] / 9)),
    );
    const [found] = (await permutationGlm({ data: surfaceOf(waves), mesh: path, ...MODEL, tfce: true, tail: "both" }))
      .contrasts;
    const [t, theirs] = ["t.func.gii", "tfce.func.gii"].map((name) => join(folder, name));
    await writeSurfaceData(found.statistic, t);
    execFileSync("wb_command", ["-metric-tfce", path, t, theirs]);
    expectClose(found.tfce.statistic.data.map(Math.abs), (await readSurfaceData(theirs)).data.map(Math.abs), 1e-5);
  });
});

async function files(name, values, write = writeSurfaceData) {
  const folder = scratch();
  const paths = values.map((_, i) => join(folder, `sub-${i + 1}.${name}`));
  await Promise.all(values.map((value, i) => write(value, paths[i])));
  return paths;
}
const perSubject = (name, structure?) =>
  files(
    name,
    rows.map((row) => surfaceOf([row], structure)),
  );

test.each([
  ["func.gii", "vertices", 2, async () => ({ data: await perSubject("func.gii", "CortexLeft"), mesh })],
  [
    "func.gii",
    "faces",
    2,
    async () => ({ data: await files("func.gii", [surfaceOf(noiseRows(6, SUBJECTS, 24))]), mesh }),
  ],
  [
    "curv",
    "vertices",
    2,
    async () => ({ data: await perSubject("lh.thickness"), mesh: await files("lh.white", [mesh], writeMesh) }),
  ],
  ["mgz", "vertices", 2, async () => ({ data: await files("mgh", [surfaceOf(rows)]), mesh })],
  ["dscalar.nii", "greyordinates", 4 + 11, async () => ({ data: cifti, mesh: brain.meshes })],
])("maps come back as %s, of %s", async (ending, unit, pictures, input) => {
  const [result, out] = [await permutationGlm({ ...(await input()), ...MODEL, tfce: true }), scratch()];
  await writeResult(result, out);
  expect(readdirSync(out)).toEqual(expect.arrayContaining([`contrast1_tfce_pFwe.${ending}`, "mesh1.surf.gii"]));
  expect(await readResult(out)).toEqual(result);
  const report = readFileSync(join(out, "report.html"), "utf8");
  expect([report.includes(`Tested ${unit}`), report.split("<img").length - 1]).toEqual([true, pictures]);
});

test("a label masks surface data, and a CIFTI mask may have other greyordinates", async () => {
  const [mask] = await files("label", [surfaceOf([range(20).map((v) => Number(v === 2 || v === 7))])]);
  const onSurface = await permutationGlm({ data: await perSubject("func.gii"), mask, ...MODEL });
  expect(range(20).filter((v) => onSurface.mask.data[v])).toEqual([2, 7]);
  const whole = {
    type: "brainModels",
    models: [{ structure: "CortexRight", indices: Uint32Array.from(range(16)), meshSize: 16 }],
  };
  const dense = await permutationGlm({
    data: cifti,
    mask: ciftiOf(whole, [range(16).map((v) => Number(v < 3))]),
    ...MODEL,
  });
  expect(range(39).filter((v) => dense.mask.data[v])).toEqual([14, 15]);
});

test("a matrix of connections is one subject's map", async () => {
  const data = range(5).map((seed) => ({
    ...ciftiOf(brain.locations, noiseRows(seed, 39, 39)),
    maps: brain.locations,
  }));
  const [matrices, flat] = await Promise.all(
    [data, data.map((one) => one.data)].map((data) => permutationGlm({ data, ...MODEL })),
  );
  expect(matrices.contrasts[0].statistic.maps).toEqual(brain.locations);
  expectClose(matrices.contrasts[0].statistic.data, flat.contrasts[0].statistic, 1e-6);
});

test("each of otherData has its own mesh and areas", async () => {
  const [right, more] = [sheet(4, 4, 9, "CortexRight"), surfaceOf(noiseRows(8, SUBJECTS, 16), "CortexRight")];
  const [areas, model] = [ownAreas.slice(0, 16), { ...MODEL, tfce: true }];
  const both = await permutationGlm({
    data: rows,
    mesh,
    otherData: [more],
    otherMeshes: [right],
    otherAreas: [areas],
    ...model,
  });
  const alone = await permutationGlm({ data: more, mesh: right, areas, ...model });
  expect([both.meshes, both.contrasts[1].tfce]).toEqual([[mesh, right], alone.contrasts[0].tfce]);
});

test.each([
  [
    "size",
    async () => ({ data: await perSubject("func.gii"), mesh: await files("surf.gii", [sheet(3, 3, 1)], writeMesh) }),
    "SIZE_MISMATCH",
    /surf\.gii has 9 vertices.*func\.gii and 7 more has 20/,
  ],
  [
    "hemisphere",
    async () => ({ data: await perSubject("rh.area"), mesh: await files("lh.white", [mesh], writeMesh) }),
    "SIZE_MISMATCH",
    /lh\.white is of CortexLeft.*rh\.area.*CortexRight/,
  ],
  [
    "mixed subjects",
    async () => ({ data: [surfaceOf(rows), surfaceOf([[1, 2]])] }),
    "SIZE_MISMATCH",
    /data\[0\].*20.*data\[1\].*2 values/,
  ],
  [
    "no mesh",
    async () => ({ data: cifti, mesh: brain.meshes[0], tfce: true }),
    "INVALID_OPTION",
    /surface of CortexRight/,
  ],
  [
    "a mesh as data",
    async () => ({ data: await files("surf.gii", [mesh], writeMesh) }),
    "INVALID_DATA",
    /this is a mesh/,
  ],
  ["areas", async () => ({ data: rows, mesh, areas: [1, 2] }), "SIZE_MISMATCH", /areas for 20 vertices/],
  ["pairs from 1", async () => ({ data: rows, adjacency: [[1, 20]] }), "SIZE_MISMATCH", /from 0 to 19/],
])("refuses: %s", async (_, input, code, message) => {
  await expectRefusal(permutationGlm({ ...(await input()), ...MODEL }), code, message);
});
