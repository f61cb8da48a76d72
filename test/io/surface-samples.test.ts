// The sample files, against the values that nibabel reads from them.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readCifti, readImage, readMesh, readSurfaceData, writeCifti, writeSurfaceData } from "voxstat";
import { lengthOf } from "../../ts/data/cifti.ts";
import { sum } from "../support/algebra.ts";
import { expectClose, expectRefusal, noReferenceData, reference, scratchFolders } from "../support/environment.ts";
import { faceAreas } from "../support/meshes.ts";

const scratch = scratchFolders();
const sample = (name) => reference("surface-formats", name);
const total = (values) => values.reduce((all, value) => all + value, 0);
const S1200 = "gifti/S1200.L.midthickness_MSMAll.32k_fs_LR.surf.gii";
const isSame = (a, b) => a.length === b.length && a.every((value, i) => value === b[i]);

const CIFTI = [
  ["cifti/Conte69.MyelinAndCorrThickness.32k_fs_LR.dtseries.nii", 2, 60951, 248371, 2],
  ["cifti/Conte69.MyelinAndCorrThickness.6k_fs_LR.dscalar.nii", 2, 10846, 44190.15, 2],
  ["cifti/Conte69.parcellations_VGD11b.6k_fs_LR.dlabel.nii", 3, 11524, 751499, 2],
  ["cifti/ones_1k.dscalar.nii", 1, 33709, 33709, 21],
  ["cifti/row_major.dconn.nii", 10, 10, 46.74536, 2],
];
const MESHES = [
  ["freesurfer/lh.tinysurface", 5, 3, 4.5],
  ["freesurfer/lh.tinysurface.gii", 5, 3, 4.500239],
  [S1200, 32492, 64980, -1026770],
  ["gifti/ascii.gii", 3, 1, -184.4645],
  ["gifti/external.gii", 8, 12, 0],
];
const DATA = [
  ["freesurfer/lh.curv.fwhm10.fsaverage.mgz", 163842, 1, -3957.815],
  ["freesurfer/lh.thickness", 149244, 1, 363777.1],
  ["freesurfer/tiny_morph.curv", 50, 1, 4.728222],
  ["gifti/gzipbase64.gii", 143479, 1, -4798.401],
  ["gifti/rh.aparc.annot.gii", 151533, 1, 1.135596e12],
  ["gifti/task.func.gii", 642, 10, 334971.5],
];
const OTHERS = ["lh.aparc.annot.gz", "lh.entorhinal_exvivo.label", "tiny.mgh", "base64bin.gii", "external.dat"];

describe.skipIf(noReferenceData)("surface samples", () => {
  test("none is left out", () => {
    const listed = [...[...CIFTI, ...MESHES, ...DATA].map(([name]) => name.split("/")[1]), ...OTHERS];
    expect(["cifti", "freesurfer", "gifti"].flatMap((folder) => readdirSync(sample(folder))).sort()).toEqual(
      listed.sort(),
    );
  });

  test.each(CIFTI)("%s", async (name, maps, locations, expected, structures) => {
    const { data, ...axes } = await readCifti(sample(name));
    expect([lengthOf(axes.maps), lengthOf(axes.locations), axes.locations.models.length]).toEqual([
      maps,
      locations,
      structures,
    ]);
    expectClose([total(data)], [expected], 3e-6);
    const copy = join(scratch(), name.split("/")[1]);
    await writeCifti({ ...axes, data }, copy);
    const { data: again, ...sameAxes } = await readCifti(readFileSync(copy));
    expect([JSON.stringify(sameAxes) === JSON.stringify(axes), isSame(again, data)]).toEqual([true, true]);
  });

  test.each(MESHES)("%s", async (name, vertices, faces, expected) => {
    const mesh = await readMesh(sample(name));
    expect([mesh.vertices.length / 3, mesh.faces.length / 3]).toEqual([vertices, faces]);
    expectClose([total(mesh.vertices)], [expected], 1e-6);
    if (name !== S1200) return;
    expect(mesh.structure).toBe("CortexLeft");
    expect(sum(faceAreas(mesh))).toBeCloseTo(56619.5, 1);
  });

  test.each(DATA)("%s", async (name, length, maps, expected) => {
    const { data, ...surface } = await readSurfaceData(readFileSync(sample(name)));
    expect([surface.length, data.length / length]).toEqual([length, maps]);
    expectClose([total(data.subarray(0, length))], [expected], 1e-6);
  });

  test("base64bin.gii has its vertices, and triangles from some larger mesh", async () => {
    await expectRefusal(readMesh(sample("gifti/base64bin.gii")), "INVALID_DATA", /triangle 0 names vertex 6402/);
    const text = readFileSync(sample("gifti/base64bin.gii"), "utf8");
    const zeros = text.replace(/AhkAAANG[^<]*/, Buffer.alloc(120).toString("base64"));
    expectClose([total((await readMesh(Buffer.from(zeros))).vertices)], [3590.77], 2e-6);
  });

  test("external data are found among Files", async () => {
    const files = ["external.gii", "external.dat"].map(
      (name) => new File([readFileSync(sample(`gifti/${name}`))], name),
    );
    expect(await readMesh(files)).toEqual(await readMesh(sample("gifti/external.gii")));
    await expectRefusal(readMesh(files[0]), "FILE_NOT_FOUND", /"external.dat", which is missing/);
  });

  test("an annotation, a label and a small volume", async () => {
    const annot = await readSurfaceData(sample("freesurfer/lh.aparc.annot.gz"));
    expect([annot.length, annot.labels.length, annot.labels[1].name]).toEqual([149244, 36, "bankssts"]);
    const copy = join(scratch(), "lh.copy.annot");
    await writeSurfaceData(annot, copy);
    expect(isSame((await readSurfaceData(copy)).data, annot.data)).toBe(true);
    const { data } = await readSurfaceData(sample("freesurfer/lh.entorhinal_exvivo.label"));
    expect([total(data), total(data.map((inside, vertex) => inside * vertex))]).toEqual([1085, 108846428]);
    expect(total((await readImage(sample("freesurfer/tiny.mgh"))).data)).toBe(135);
  });
});
