/** `voxstat palm` against what PALM wrote for the same command lines. */
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { permutationGlm, readImage, valuesOf } from "voxstat";
import { palm } from "../../ts/cli/compat/palm.ts";
import { BACKENDS, expectClose, noReferenceData, reference, scratchFolders } from "../support/environment.ts";
import { gammaP, tailP } from "../support/fitted-maxima.ts";

const scratch = scratchFolders();
vi.spyOn(console, "error").mockImplementation(() => {});

const REGRESSION = "-i y30.csv -d reg.csv -t reg_t1.csv";
const RUNS = {
  onesample:
    "-i crop10.nii -m mask.nii -d ones10.csv -t pm.csv -ise -n 0 -T -tfce_dh 0.1 -C 2.3 -Cstat extent -corrcon -fdr BH",
  regress_spatial: "-i crop30.nii -m mask.nii -d reg.csv -t reg_t1.csv -n 200 -T -C 2.3 -Cstat mass -saveperms",
  regress_tf: "-i y30.csv -d reg.csv -t reg_t.csv -f reg_f.csv -n 200 -saveperms",
  method_dekker: `${REGRESSION} -n 200 -rmethod Dekker -saveperms`,
  method_manly: `${REGRESSION} -n 200 -rmethod Manly -saveperms`,
  method_terbraak: `${REGRESSION} -n 200 -rmethod terBraak -saveperms`,
  welch_v: "-i y12.csv -d two.csv -t two_t.csv -vg two_vg.csv -ise -n 0 -savedof",
  welch_g:
    "-i y12.csv -d three.csv -t three_t.csv -f reg_f.csv -fonly -vg three_vg.csv -ise -n 200 -saveperms -savedof",
  paired: "-i y12.csv -d paired.csv -t paired_t.csv -eb paired_eb.csv -within -n 0 -twotail",
  whole: "-i y12.csv -d cont.csv -t cont_t.csv -eb whole_eb.csv -whole -n 0",
  tree: "-i y12.csv -d cont.csv -t cont_t.csv -eb tree_eb.csv -n 0",
  npc_fisher: "-i y30.csv -i y30b.csv -d reg.csv -t reg_t1.csv -n 200 -npc -corrmod -saveperms",
  voxelwise_ev: `${REGRESSION} -evperdat ev30.csv 2 -n 200 -saveperms`,
  tail: `${REGRESSION} -n 500 -accel tail -nouncorrected -savemax`,
  gamma: `${REGRESSION} -n 500 -accel gamma -nouncorrected -savemax`,
};

const stored = (...path) => reference("palm-reference", ...path);
const namesIn = (folder) => fs.readdirSync(folder).sort();
const textOf = (path) => fs.readFileSync(path, "utf8");
const rowsIn = (path) =>
  textOf(path)
    .trim()
    .split("\n")
    .map((line) => line.split(",").map(Number));
const numbersIn = async (path) => (path.endsWith(".csv") ? rowsIn(path).flat() : (await readImage(path)).data);

async function runOurs(name, backend) {
  const out = scratch();
  const words = RUNS[name].split(" ").map((word) => (/\.(csv|nii)$/.test(word) ? stored("inputs", word) : word));
  const shuffles = namesIn(stored(name)).filter((file) => file.endsWith("permidx.csv"));
  await palm([
    ...words,
    ...shuffles.flatMap((file) => ["--shuffles-from", stored(name, file)]),
    ...["-precision", "double", "-quiet", "-o", join(out, "palm"), "--backend", backend, "--threads", "1"],
  ]);
  return out;
}

/** Half a unit in the last place of a CSV file, and the rounding of the f32 in which images are written. */
const [CSV_ROUNDING, F32_ROUNDING] = [5.0001e-5, 2 ** -24];

/** The files that cannot be equal, and what holds instead. Each check gets our numbers, PALM's, and our folder. */
const EXCEPTIONS = {
  // PALM's degrees of freedom are a third of Welch's, and its p depend on them.
  "welch_v/palm_dat_vstat_dof.csv": (ours, theirs) =>
    expectClose(
      ours.map((df) => df / 3),
      theirs,
      CSV_ROUNDING * (4 / 3),
      1,
    ),
  "welch_v/palm_dat_vstat_uncp.csv": expectCountsOf(4096),
  "welch_v/palm_dat_vstat_fwep.csv": expectCountsOf(4096),
  // PALM loses the tie between a shuffle and its mirror image, and so has odd counts.
  "paired/palm_dat_tstat_uncp.csv": (ours, theirs) =>
    expect(ours.map((p) => Math.round(p * 64))).toEqual(theirs.map((p) => 2 * Math.ceil(Math.round(p * 64) / 2))),
  ...approximated("tail", tailP),
  ...approximated("gamma", gammaP),
};

function expectCountsOf(shuffles) {
  return (ours) =>
    expectClose(
      ours,
      ours.map((p) => Math.max(1, Math.round(p * shuffles)) / shuffles),
      CSV_ROUNDING,
    );
}

/** PALM's shuffles are not stored. One fit must give PALM's p from PALM's maxima, and ours from ours. */
function approximated(name, fittedP) {
  return {
    [`${name}/palm_dat_tstat_max.csv`]: (ours, theirs) => {
      expect(ours.length).toBe(theirs.length);
      expect(ours[0]).toBeCloseTo(theirs[0], 10);
    },
    [`${name}/palm_dat_tstat_fwep.csv`]: async (ours, theirs, out) => {
      const [data, design, contrasts] = ["y30", "reg", "reg_t1"].map((file) => rowsIn(stored("inputs", `${file}.csv`)));
      const result = await permutationGlm({ data, design, contrasts, shuffles: 1, parametric: true });
      const z = valuesOf(result.contrasts[0].z);
      for (const [p, folder] of [
        [ours, out],
        [theirs, stored(name)],
      ]) {
        const maxima = await numbersIn(join(folder, "palm_dat_tstat_max.csv"));
        expectClose(
          p,
          z.map((value) => fittedP(value, maxima)),
          CSV_ROUNDING,
        );
      }
    },
  };
}

describe.skipIf(noReferenceData).each(BACKENDS)("%s", (backend) => {
  test.each(Object.keys(RUNS))("%s", async (name) => {
    const out = await runOurs(name, backend);
    expect(namesIn(out)).toEqual(namesIn(stored(name)));
    for (const file of namesIn(out)) {
      const paths = [join(out, file), stored(name, file)];
      const [ours, theirs] = await Promise.all(paths.map(numbersIn));
      const exception = EXCEPTIONS[`${name}/${file}`];
      if (exception) await exception(ours, theirs, out);
      else if (file.endsWith(".csv")) expect(textOf(paths[0]), file).toBe(textOf(paths[1]));
      else if (/_(uncp|c?fwep|c?fdrp)/.test(file)) expectClose(ours, theirs, F32_ROUNDING, 0);
      else expectClose(ours, theirs, 1e-6);
    }
  });
});
