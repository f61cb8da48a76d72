import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readCifti, readMesh, readSurfaceData, writeCifti, writeMesh, writeSurfaceData } from "voxstat";
import { range } from "../support/algebra.ts";
import { expectRefusal, lacks, scratchFolders } from "../support/environment.ts";
import { ciftiOf, noiseRows, sheet, smallBrain, surfaceOf } from "../support/meshes.ts";

const scratch = scratchFolders();
const PYTHON = "/usr/bin/python3";
const { locations } = smallBrain();
const mesh = sheet(4, 3, 1, "CortexLeft");
const rows = noiseRows(1, 3, 12);
const labels = [
  { key: 0, name: "none", colour: [0.2, 0, 0, 0] },
  { key: 1, name: 'V1 <&> "é"', colour: [1, 0.2, 0.4, 1] },
];
const atlas = { ...surfaceOf([range(12)], "CortexLeft"), data: new Int32Array(12).map((_, v) => v % 2), labels };
const parcels = {
  type: "parcels",
  parcels: [
    { name: "a & b", models: locations.models.slice(0, 2) },
    { name: "deep", models: [{ ...locations.models[2], structure: "" }] },
  ],
  volume: locations.volume,
};
const series = { type: "series", length: 3, start: 0, step: 0.72, unit: "second" };
const [dense, parcelled] = [ciftiOf(locations, noiseRows(2, 3, 39)), ciftiOf(parcels, noiseRows(2, 3, 2))];

const [MESH, DATA, CIFTI] = [
  [writeMesh, readMesh],
  [writeSurfaceData, readSurfaceData],
  [writeCifti, readCifti],
];
const FILES = [
  ["a.surf.gii", mesh, MESH],
  ["lh.white", mesh, MESH],
  ["a.func.gii", { ...surfaceOf(rows, "CortexRight"), names: ["a", "b < c", "d"] }, DATA],
  ["a.shape.gii", surfaceOf([rows[0]], "CortexLeft"), DATA],
  ["a.label.gii", atlas, DATA],
  ["lh.a.annot", atlas, DATA],
  ["lh.a.label", surfaceOf([[...atlas.data]], "CortexLeft"), DATA],
  ["rh.thickness", surfaceOf([rows[0]], "CortexRight"), DATA],
  ["a.mgz", surfaceOf(rows), DATA],
  ["a.dscalar.nii", dense, CIFTI],
  ["a.dtseries.nii", { ...dense, maps: series }, CIFTI],
  [
    "a.dlabel.nii",
    { ...ciftiOf(locations, [range(39).map((v) => v % 2)]), maps: { type: "labels", names: ["x"], labels: [labels] } },
    CIFTI,
  ],
  ["a.dconn.nii", { ...ciftiOf(locations, noiseRows(3, 39, 39)), maps: locations }, CIFTI],
  ["a.pscalar.nii", parcelled, CIFTI],
  ["a.ptseries.nii", { ...parcelled, maps: series }, CIFTI],
  ["a.pconn.nii", { ...ciftiOf(parcels, noiseRows(3, 2, 2)), maps: parcels }, CIFTI],
];

async function written(name) {
  const [[, value, [write]], path] = [FILES.find(([own]) => own === name), join(scratch(), name)];
  await write(value, path);
  return path;
}

test.each(FILES)("%s reads back", async (name, value, [, read]) => {
  expect(await read(await written(name))).toMatchObject(value);
});

test.skipIf(lacks(PYTHON, "-c", "import nibabel"))(
  "nibabel reads the same numbers from all that we write",
  async () => {
    const program = `
import json, sys, numpy as np, nibabel as nb, nibabel.freesurfer as fs
def read(path):
    if path.endswith(".gii"): return [a.data for a in nb.load(path).darrays]
    if path.endswith(".mgz"): return [nb.load(path).get_fdata().T]
    if path.endswith(".nii"):
        image = nb.load(path)
        assert image.shape == tuple(len(image.header.get_axis(i)) for i in (0, 1))
        return [image.get_fdata()]
    if path.endswith(".white"): return fs.read_geometry(path)
    if path.endswith(".annot"): return fs.read_annot(path)[:1]
    if path.endswith(".label"): return [np.isin(np.arange(12), fs.read_label(path))]
    return [fs.read_morph_data(path)]
print(json.dumps([[float(x) for a in read(path) for x in np.ravel(a)] for path in sys.argv[1:]]))`;
    const paths = await Promise.all(FILES.map(([name]) => written(name)));
    expect(JSON.parse(execFileSync(PYTHON, ["-c", program, ...paths], { encoding: "utf8" }))).toEqual(
      FILES.map(([, { data, vertices, faces }]) => (data ? [...data] : [...vertices, ...faces])),
    );
  },
  30_000,
);

test.skipIf(lacks("wb_command", "-version")).each([
  ["a.surf.gii", /Structure:\s+CortexLeft.*Number of Vertices:\s+12/s],
  ["a.func.gii", /Structure:\s+CortexRight.*Number of Maps:\s+3.*b < c/s],
  ["a.shape.gii", /Type:\s+Metric/],
  ["a.label.gii", /Type:\s+Label.*V1 <&>/s],
  ["a.dscalar.nii", /CortexLeft:\s+14 out of 16.*BrainStem:\s+5 voxels/s],
  ["a.dtseries.nii", /Map Interval Step:\s+0\.72/],
  ["a.dlabel.nii", /Dense Label.*V1 <&>/s],
  ["a.dconn.nii", /Number of Columns:\s+39/],
  ["a.pscalar.nii", /a & b/],
  ["a.ptseries.nii", /Parcel Series/],
  ["a.pconn.nii", /Number of Rows:\s+2/],
])("Workbench accepts %s", async (name, expected) => {
  expect(execFileSync("wb_command", ["-file-information", await written(name)], { encoding: "utf8" })).toMatch(
    expected,
  );
});

function gifti(content, attributes = {}, prologue = "") {
  const all = {
    Intent: "NIFTI_INTENT_NONE",
    DataType: "NIFTI_TYPE_FLOAT32",
    Dimensionality: 2,
    Dim0: 3,
    Dim1: 2,
    Encoding: "ASCII",
    ...attributes,
  };
  const pairs = Object.entries(all).map(([key, value]) => `${key}="${value}"`);
  return Buffer.from(
    `<?xml version="1.0"?>${prologue}<GIFTI NumberOfDataArrays="1"><DataArray ${pairs.join(" ")}><Data>${content}</Data></DataArray></GIFTI>`,
  );
}

describe.each(["LittleEndian", "BigEndian"])("GIFTI, %s", (Endian) => {
  test.each([
    ["RowMajorOrder", [1, 4, 2, 5, 3, 6.5]],
    ["ColumnMajorOrder", [1, 2, 3, 4, 5, 6.5]],
  ])("%s in every encoding", async (ArrayIndexingOrder, stored) => {
    const [bytes, folder] = [Buffer.from(Float32Array.from(stored).buffer), scratch()];
    if (Endian === "BigEndian") bytes.swap32();
    writeFileSync(join(folder, "values.dat"), Buffer.concat([Buffer.alloc(3), bytes]));
    for (const [Encoding, content] of [
      ["ASCII", stored.join("\n")],
      ["Base64Binary", bytes.toString("base64")],
      ["GZipBase64Binary", deflateSync(bytes).toString("base64")],
      ["GZipBase64Binary", gzipSync(bytes).toString("base64")],
      ["ExternalFileBinary", ""],
    ]) {
      const attributes = {
        Endian,
        ArrayIndexingOrder,
        Encoding,
        ExternalFileName: "values.dat",
        ExternalFileOffset: 3,
      };
      writeFileSync(join(folder, "a.gii"), gifti(content, attributes));
      expect([...(await readSurfaceData(join(folder, "a.gii"))).data]).toEqual([1, 2, 3, 4, 5, 6.5]);
    }
  });
});

test("the old curv format holds hundredths", async () => {
  const { data } = await readSurfaceData(Buffer.from([0, 0, 2, 0, 0, 1, 0, 250, 255, 206]));
  expect([...data]).toEqual([2.5, -0.5]);
});

describe("bad files", () => {
  const zipped = (bytes, attributes = {}) =>
    gifti(bytes.toString("base64"), { Encoding: "GZipBase64Binary", ...attributes });
  const zeros = (length) => deflateSync(Buffer.alloc(length));
  test.each([
    ["too few values", gifti("1 2 3"), "INVALID_FILE", /should hold 6 values, but it holds 3/],
    [
      "an entity",
      gifti("&a;", {}, '<!DOCTYPE GIFTI [<!ENTITY a "1 2 3 4 5 6">]>'),
      "INVALID_FILE",
      /"&a;" stands where/,
    ],
    ["an impossible size", zipped(zeros(24), { Dim0: 1e9 }), "INVALID_FILE", /cannot hold/],
    ["more than it says", zipped(zeros(1e6)), "INVALID_FILE", /holds more/],
    ["a wrong checksum", zipped(Buffer.concat([zeros(24).subarray(0, -1), Buffer.of(9)])), "INVALID_FILE", /checksum/],
    ["deep nesting", gifti("<a>".repeat(100)), "LIMIT_EXCEEDED", /nests/],
    ["other XML", Buffer.from("<?xml version='1.0'?><svg/>"), "UNSUPPORTED_FORMAT", /not GIFTI/],
    ["a huge curv", Buffer.from("ffffff7fffffff0000000000000001", "hex"), "INVALID_FILE", /cut short/],
    ["a short label", Buffer.from("#!ascii label\n2\n5 0 0 0 0\n"), "INVALID_FILE", /should list 2 vertices/],
  ])("%s", (_, bytes, code, message) => expectRefusal(readSurfaceData(bytes), code, message));

  test.each(FILES.filter(([name]) => !name.endsWith(".label")))("%s, cut short", async (name, _, [, read]) => {
    const bytes = readFileSync(await written(name));
    for (const share of [0.3, 0.6, 0.9])
      await expectRefusal(read(bytes.subarray(0, share * bytes.length)), "INVALID_FILE", /cut short|ends/);
  });

  test.each([
    ['Version="2"', 'Version="1"', "UNSUPPORTED_FORMAT", /not version 2/],
    ['IndexOffset="14"', 'IndexOffset="15"', "INVALID_FILE", /CortexRight starts at row 15/],
    ['Vertices="16"', 'Vertices="10"', "INVALID_FILE", /CortexLeft has the index 10/],
  ])("CIFTI with %s changed", async (from, to, code, message) => {
    const text = readFileSync(await written("a.dscalar.nii"), "latin1");
    await expectRefusal(readCifti(Buffer.from(text.replace(from, to), "latin1")), code, message);
  });

  test("a name that promises another format", async () => {
    await expectRefusal(writeCifti(dense, join(scratch(), "a.dtseries.nii")), "UNSUPPORTED_FORMAT", /\.dscalar\.nii/);
    await expectRefusal(writeMesh(mesh, join(scratch(), "a.obj")), "UNSUPPORTED_FORMAT", /\.surf\.gii/);
  });
});
