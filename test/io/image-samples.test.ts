import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { permutationGlm, readImage } from "voxstat";
import { host } from "../../ts/host/node.ts";
import { readImageHeader } from "../../ts/io/image/read.ts";
import { BACKENDS, expectClose, expectRefusal, noReferenceData, reference } from "../support/environment.ts";

const sample = (name) => reference("format-samples", name);
const expected = noReferenceData ? {} : JSON.parse(readFileSync(sample("expected.json"), "utf8"));

/** A Buffer that does not start at its ArrayBuffer's start, or the named Files of a pair. */
function inMemory(path) {
  if (!/\.hdr/.test(path)) return Buffer.concat([Buffer.alloc(3), readFileSync(path)]).subarray(3);
  const parts = [path, path.replace(".hdr", ".img"), path.replace(".hdr", ".mat")].filter(existsSync);
  return parts.map((part) => new File([readFileSync(part)], basename(part)));
}

describe.skipIf(noReferenceData)("format samples", () => {
  test.each(Object.entries(expected))("%s", async (name, facts) => {
    const path = sample(name);
    if (facts.refuse || /^.[cV]/.test(facts.dtype)) {
      const cause = facts.refuse ? /gzip stream is damaged|cut short|not a NIfTI/ : /complex|RGB/;
      for (const input of [path, inMemory(path)]) await expect(readImage(input)).rejects.toThrow(cause);
      return expect(readImage(path)).rejects.toThrow(path);
    }
    const header = await readImageHeader(await host.openPath(path));
    const kind = header.type.name.match(/^(?:Big)?(.)/)[1].toLowerCase();
    const order = header.type.BYTES_PER_ELEMENT === 1 ? "|" : header.littleEndian ? "<" : ">";
    expect([header.shape, `${order}${kind}${header.type.BYTES_PER_ELEMENT}`]).toEqual([facts.shape, facts.dtype]);
    if (facts.affine) expectClose(header.affine.slice(0, 3).flat(), facts.affine.flat(), 1e-4);
    if (facts.qs) expect([header.forms.qformCode, header.forms.sformCode]).toEqual(facts.qs);
    if (facts.ecodes) expect(header.extensions.map(({ code }) => code)).toEqual(facts.ecodes);
    if (facts.sum === undefined) return expectRefusal(readImage(path), "FILE_NOT_FOUND", /\.img is missing/);

    for (const input of [path, inMemory(path)]) {
      const { data, affine } = await readImage(input);
      let [nan, sum, weighted] = [0, 0, 0];
      for (let i = 0; i < data.length; i++) {
        if (Number.isNaN(data[i])) nan++;
        else [sum, weighted] = [sum + data[i], weighted + data[i] * ((i % 97) + 1)];
      }
      expect([nan, affine]).toEqual([facts.nan, header.affine]);
      expectClose([sum, weighted], [facts.sum, facts.weighted], 1e-6);
    }
  });

  test("either byte order, and either half of a pair", async () => {
    const bytes = async (name) => Buffer.from((await readImage(sample(`nifti-reader-js/${name}`))).data.buffer);
    expect((await bytes("big.nii.gz")).equals(await bytes("little.nii.gz"))).toBe(true);
    expect((await bytes("air.img.gz")).equals(await bytes("air.hdr.gz"))).toBe(true);
  });

  test.each([
    ["made/no_transform.nii", "ORIENTATION_GUESSED"],
    ["made/spm_analyze.hdr", "ORIENTATION_GUESSED"],
    ["made/vox_offset_zero.nii", "OFFSET_CORRECTED"],
    ["made/ext_flag_only_padding.nii", "EXTENSION_DAMAGED"],
  ])("%s warns %s", async (name, code) => {
    expect((await readImage(sample(name))).warnings.map((warning) => warning.code)).toEqual([code]);
  });

  test.each(BACKENDS)(
    "an analysis on %s takes mixed formats, and AFNI's fifth dimension as volumes",
    async (backend) => {
      const data = ["base.nii", "nifti2_big_endian.nii", "slope_inter.nii", "spm_analyze.img"].map((name) =>
        sample(`made/${name}`),
      );
      const scaled = (await readImage(data[2])).data[59];
      const [mean, sd] = [(3 * 59 + scaled) / 4, Math.abs(59 - scaled) / 2];
      expect((await permutationGlm({ data, oneSample: true, backend })).contrasts[0].statistic.data[59]).toBeCloseTo(
        (2 * mean) / sd,
        5,
      );
      expect(
        (await permutationGlm({ data: sample("nifti-clib/e4.60005.nii.gz"), oneSample: true, backend })).subjects,
      ).toBe(4);
    },
  );
});
