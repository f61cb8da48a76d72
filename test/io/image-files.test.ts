import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { permutationGlm, readImage, writeImage } from "voxstat";
import { checkedImage } from "../../ts/io/image/in-memory.ts";
import { encodeMgh } from "../../ts/io/image/mgh.ts";
import { encodeNifti } from "../../ts/io/image/nifti-encode.ts";
import { expectClose, expectRefusal, lacks, ROOT, scratchFolders } from "../support/environment.ts";

const scratch = scratchFolders();
const PYTHON = "/usr/bin/python3";
const python = (program, ...args) => execFileSync(PYTHON, ["-c", program, ...args], { encoding: "utf8" });
const [cos, sin] = [Math.cos(2.5), Math.sin(2.5)];
const OBLIQUE = [
  [-2 * cos, -3 * sin, 0, 10],
  [-2 * sin, 3 * cos, 0, -20],
  [0, 0, 4, 30],
  [0, 0, 0, 1],
];
const SHEARED = [
  [2, 0.5, 0, 1],
  [0, 2, 0, 2],
  [0, 0, 2, 3],
  [0, 0, 0, 1],
];
const ramp = (type, shape, affine) => ({
  shape,
  affine,
  data: type.from({ length: shape.reduce((a, b) => a * b) }, (_, i) => i % 101),
});
const small = checkedImage(ramp(Int16Array, [3, 4, 5], OBLIQUE), "small");

function edited(change) {
  const bytes = encodeNifti(small);
  change(new DataView(bytes.buffer));
  return bytes;
}

describe.skipIf(lacks(PYTHON, "-c", "import nibabel") || lacks("nifti_tool", "-ver"))("other programs", () => {
  test.each([
    [
      "oblique.nii.gz",
      { ...ramp(Float32Array, [3, 4, 5], OBLIQUE), intent: { name: "F", df: [2, 27] } },
      ["f test", [2, 27]],
    ],
    ["sheared.nii", { ...ramp(Int16Array, [3, 4, 5, 2], SHEARED), tr: 2 }, ["none", []]],
    ["long.nii", { ...ramp(Float64Array, [40000, 2, 1], OBLIQUE), intent: { name: "p", df: [] } }, ["p value", []]],
    ["frames.mgz", { ...ramp(Float32Array, [3, 4, 5, 2], OBLIQUE), tr: 2 }, null],
    ["labels.mgh", ramp(Int32Array, [3, 4, 5], SHEARED), null],
  ])("read %s as we wrote it", async (name, image, intent) => {
    const path = join(scratch(), name);
    await writeImage(image, path);
    const program = `import nibabel, sys, json
image = nibabel.load(sys.argv[1]); nifti = ".nii" in sys.argv[1]
qform = image.get_qform(coded=True)[0] if nifti else None
print(json.dumps([list(map(int, image.shape)), image.get_fdata().ravel("F").tolist(), image.header.get_intent()[:2] if nifti else None,
  [form.ravel().tolist() for form in (image.affine, qform) if form is not None]]))`;
    const [shape, values, theirIntent, forms] = JSON.parse(python(program, path));
    expect([shape, values, theirIntent]).toEqual([image.shape, [...image.data], intent]);
    expect(forms.length).toBe(intent && image.affine === OBLIQUE ? 2 : 1);
    const back = await readImage(path);
    for (const form of [...forms, back.affine.flat()]) expectClose(form, image.affine.flat(), 1e-5);
    expect([back.data, back.tr, back.intent]).toEqual([image.data, image.tr, image.intent]);
    // nifti_tool's check knows only NIfTI-1.
    if (intent && image.shape[0] <= 32767)
      expect(execFileSync("nifti_tool", ["-check_hdr", "-infiles", path], { encoding: "utf8" })).toContain("IS GOOD");
  });

  test.each(["False", "True"])(
    "an SPM sidecar in MATLAB 5 format (compressed: %s) sets the orientation",
    async (compressed) => {
      const stem = join(scratch(), "image");
      const program = `import nibabel, numpy, scipy.io, sys, json
nibabel.AnalyzeImage(numpy.ones((3, 4, 5), "i2"), None).to_filename(sys.argv[1] + ".img")
scipy.io.savemat(sys.argv[1] + ".mat", {"M": numpy.array(${JSON.stringify(SHEARED)})}, do_compression=${compressed})
print(json.dumps(nibabel.load(sys.argv[1] + ".img").affine.ravel().tolist()))`;
      const theirs = JSON.parse(python(program, stem));
      expectClose((await readImage(`${stem}.hdr`)).affine.flat(), theirs, 1e-12);
    },
  );
});

test("maps keep the input's forms, codes and unit", async () => {
  const inMetres = (last) =>
    edited((view) => {
      view.setUint8(123, 1);
      view.setInt16(254, 4, true);
      view.setInt16(352, last, true);
    });
  const path = join(scratch(), "t.nii");
  await writeImage(
    (await permutationGlm({ data: [inMetres(1), inMetres(2)], oneSample: true })).contrasts[0].statistic,
    path,
  );
  expect(fs.readFileSync(path).subarray(252, 328)).toEqual(Buffer.from(inMetres(0).subarray(252, 328)));
  expect((await readImage(path)).affine[2]).toEqual([0, 0, 4000, 30000]);
});

test("a singular sform falls back to the qform, and forms of opposite hand are flagged", async () => {
  const singular = await readImage(edited((view) => view.setFloat32(320, 0, true)));
  const mirrored = await readImage(edited((view) => view.setFloat32(320, -4, true)));
  expectClose(singular.affine.flat(), OBLIQUE.flat(), 1e-5);
  expect([singular.warnings[0].code, mirrored.warnings[0].code]).toEqual(["SFORM_UNUSABLE", "FORMS_DISAGREE"]);
});

test("FreeSurfer's long vectors are read, and are not clustered as volumes", async () => {
  const vector = edited((view) => {
    for (const [i, length] of [-1, 1, 1].entries()) view.setInt16(42 + 2 * i, length, true);
    view.setInt32(144, 60, true);
  });
  expect((await readImage(vector)).shape).toEqual([60, 1, 1]);
  const data = encodeMgh(checkedImage(ramp(Float32Array, [50, 1, 1, 6], SHEARED), "surface"));
  expect((await permutationGlm({ data, oneSample: true })).contrasts[0].statistic.format).toBe("mgh");
  await expectRefusal(
    permutationGlm({ data, oneSample: true, tfce: true }),
    "INVALID_OPTION",
    /need the surface.*`mesh`/,
  );
});

test.each([
  [new Uint8Array(), /is empty/],
  [Buffer.from("version https://git-lfs.github.com/spec/v1\n"), /Git LFS pointer/],
  [Buffer.from("/annex/objects/MD5E-s1--0.nii.gz"), /git-annex pointer/],
  [gzipSync(encodeNifti(small)).subarray(0, 150), /damaged or cut short/],
  [gzipSync(edited((view) => view.setInt16(46, 32767, true))), /cut short/],
  [edited((view) => view.setInt16(40, 9, true)), /9 dimensions/],
  [edited((view) => view.setFloat32(116, Number.NaN, true)), /intercept is NaN/],
])("refusal %#: $1", (bytes, cause) =>
  expectRefusal(readImage(new File([bytes], "x.nii")), "INVALID_FILE", RegExp(`^x.nii: .*${cause.source}`)),
);

test("a broken link and a folder are named as such", async () => {
  const link = join(scratch(), "link.nii");
  fs.symlinkSync("nowhere", link);
  await expectRefusal(readImage(link), "FILE_NOT_FOUND", /broken link to nowhere/);
  await expectRefusal(readImage(scratch()), "FILE_UNREADABLE", /folder/);
});

test("a damaged file is read or refused, and never anything else", () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(encodeNifti, encodeMgh),
      fc.array(fc.tuple(fc.nat(360), fc.nat(255))),
      fc.nat(2000),
      fc.boolean(),
      async (encode, edits, length, zip) => {
        const bytes = encode(small);
        for (const [at, byte] of edits) bytes[at] = byte;
        const outcome = await readImage((zip ? gzipSync(bytes) : bytes).subarray(0, length)).catch((error) => error);
        expect(outcome.kind ?? outcome.name).toMatch(/^(image|VoxstatError)$/);
      },
    ),
    { seed: 0, numRuns: 1500 },
  ));

test.each(["nii", "nii.gz"])("a .%s of over 2 GiB is read through its mask in bounded memory", async (ending) => {
  const [shape, subjects, folder] = [[256, 256, 128], 68, scratch()];
  const volume = new Float32Array(256 * 256 * 128);
  const header = encodeNifti(checkedImage({ shape: [1, 1, 1, 1], data: new Float32Array(1) }, "big")).slice(0, 352);
  for (const [i, length] of [...shape, subjects].entries())
    new DataView(header.buffer).setInt16(42 + 2 * i, length, true);
  const [path, file] = [join(folder, `big.${ending}`), fs.openSync(join(folder, `big.${ending}`), "w")];
  // The last voxel of subject i holds i. The plain file is sparse, and the gzipped one repeats one member of zeros.
  const zeros = gzipSync(volume.subarray(1));
  fs.writeSync(file, ending === "nii" ? header : gzipSync(header));
  for (let i = 1; i <= subjects; i++) {
    if (ending === "nii") fs.writeSync(file, Float32Array.of(i), 0, 4, 352 + i * volume.byteLength - 4);
    else fs.writeSync(file, Buffer.concat([zeros, gzipSync(Float32Array.of(i))]));
  }
  fs.closeSync(file);
  await writeImage({ shape, data: new Uint8Array(volume.length).fill(1, -1) }, join(folder, "mask.nii"));
  const program = `require("voxstat").permutationGlm({ data: process.argv[1], mask: process.argv[2], oneSample: true, shuffles: 20 })
    .then(({ contrasts }) => console.log(contrasts[0].pointwise.maximum, process.resourceUsage().maxRSS))`;
  const [t, peakKb] = execFileSync(process.execPath, ["-e", program, path, join(folder, "mask.nii")], {
    cwd: ROOT,
    encoding: "utf8",
  }).split(" ");
  expect(Number(t)).toBeCloseTo(Math.sqrt(3 * (subjects + 1)), 9);
  expect(Number(peakKb)).toBeLessThan(600_000);
});
