import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { dcm } from "voxstat";
import { lateralityCohort } from "../../bench/dcm/cohorts.ts";
import { range } from "../support/algebra.ts";
import { expectClose, expectRefusal, noReferenceData, reference } from "../support/environment.ts";

const fixture = (name) => `test/fixtures/dcm/${name}`;
const spm = (...path) => reference("dcm-laterality", "spm-mat", ...path);

test.skipIf(noReferenceData)("SPM's VOI files, inputs and templates give what the tables give", async () => {
  const { data, events, confounds, ...rest } = lateralityCohort();
  const tables = await dcm({
    ...rest,
    data: data[0],
    events: events[0],
    confounds: confounds[0],
    convention: "spm",
    maxIterations: 3,
  });
  const files = await dcm({
    data: ["lvF", "ldF", "rvF", "rdF"].map((region) => spm("sub-01", `VOI_${region}_1.mat`)),
    events: spm("sub-01", "SPM.mat"),
    model: spm("GCM_templates.mat"),
    te: 0.05,
    maxIterations: 3,
  });
  expect(tables.parameters).toHaveLength(24 + 9);
  expect(files.comparison.rows).toHaveLength(28);
  expect(files.comparison.rows[0].model).toBe("Task: Both, Dorsoventral: Both, Hemi: Both");
  expectClose([files.comparison.rows[0].freeEnergy], [tables.freeEnergy], 1e-7);
});

test("a DCM file and a cohort's array give what the same numbers in memory give", async () => {
  const model = {
    regions: ["V1", "V5"],
    connections: ["V1 -> V5"],
    driving: { photic: ["V1"] },
    modulations: { motion: ["V1 -> V5"] },
  };
  const inputs = range(320).map((step) => ({ photic: Number(step % 160 < 80), motion: Number(step >= 160) }));
  const data = range(40).map((scan) => [
    Math.sin((scan - 2) / 3.2),
    0.5 * Math.sin((scan - 3) / 3.2) + 0.1 * Math.cos(scan * scan),
  ]);
  const options = { model, inputs, tr: 2, te: 0.03, convention: "spm", confounds: range(40).map((scan) => [scan]) };
  const [plain, file] = [await dcm({ ...options, data }), await dcm({ data: fixture("DCM_motion.mat") })];
  expect(file.parameters).toEqual(plain.parameters);
  expectClose([file.freeEnergy], [plain.freeEnergy], 1e-7);
  const cohort = await dcm({
    ...options,
    data: fixture("cohort.npy"),
    confounds: [options.confounds, options.confounds],
  });
  expectClose([cohort.fits.rows[1].freeEnergy], [plain.freeEnergy], 1e-7);
});

test("differing masks, damaged files and tables in another order are refused", async () => {
  await expectRefusal(dcm({ data: ["DCM_motion.mat", "DCM_fixed.mat"].map(fixture) }), "SIZE_MISMATCH", /masks/);
  const cut = new File([readFileSync(fixture("DCM_motion.mat")).subarray(0, 400)], "cut.mat");
  await expect(dcm({ data: cut })).rejects.toThrow(/cut.mat: this cannot be read/);
  const named = (text, ...subjects) => subjects.map((subject) => new File([text], `sub-${subject}.tsv`));
  const [data, events] = [named("a\n1\n2\n4\n3\n", 1, 2), named(readFileSync("examples/events.tsv"), 2, 1)];
  await expectRefusal(dcm({ data, events }), "SIZE_MISMATCH", /one order/);
});
