import { join } from "node:path";
import { expect, test } from "vitest";
import { firstLevel, mixedEffects, simulateSurface, surfaceGlm, writeResult } from "voxstat";
import { blockEvents, regionRun } from "../../examples/runs.ts";
import { expectClose, expectRefusal, ROOT, scratchFolders } from "../support/environment.ts";

const scratch = scratchFolders();
const [data, events] = [regionRun(), blockEvents()].map((text) => new TextEncoder().encode(text));
const run = { data, events, tr: 2, contrasts: ["face - house", "face"] };
const fixed = { oneSample: true, method: "fixed" };

async function stored(result) {
  const folder = scratch();
  await writeResult(result, folder);
  return folder;
}

test("a contrast keeps its name through three levels", async () => {
  const [first, contrast] = [await firstLevel(run), "face - house"];
  const second = await mixedEffects({ data: [first, first], contrast, ...fixed });
  const third = await mixedEffects({ data: [second, await stored(second)], contrast, ...fixed });
  expectClose(
    third.contrasts[0].varcope,
    first.contrasts[0].varcope.map((own) => own / 4),
    1e-9,
    0,
  );
  expect(third.variables.rows[0].variable).toBe("fusiform");
  const other = await mixedEffects({ data: [first, first], contrast: "face", ...fixed });
  expect((await mixedEffects({ data: [second, other], ...fixed })).warnings.map(({ code }) => code)).toContain(
    "CONTRASTS_DIFFER",
  );
});

test("effects in different units are refused", async () => {
  const both = [await firstLevel(run), await firstLevel({ ...run, percent: false })];
  await expectRefusal(
    mixedEffects({ data: both, contrast: "face", ...fixed }),
    "INVALID_DATA",
    /per cent.*data's units/,
  );
});

test("surface fits feed the next level, and noise that neighbours share is pointed out", {
  timeout: 60_000,
}, async () => {
  const mesh = join(ROOT, "examples/sphere.surf.gii");
  const { data, events, tr } = await simulateSurface({ mesh, radius: 40 });
  const fit = await surfaceGlm({ data, events, tr, mesh });
  const [{ cope, varcope }] = (await mixedEffects({ data: [fit, await stored(fit)], contrast: "task2", ...fixed }))
    .contrasts;
  expectClose(cope.data, fit.tasks[1].mean.data, 1e-6);
  expectClose(
    varcope.data,
    fit.tasks[1].sd.data.map((sd) => (sd * sd) / 2),
    1e-5,
    0,
  );
  const shared = {
    ...data,
    data: data.data.map((value, i) => value * (1 + 0.01 * Math.sin(Math.floor(i / data.length) ** 2))),
  };
  const isWarned = ({ warnings }) => warnings.some(({ code }) => code === "CORRELATED_NOISE");
  expect([fit, await surfaceGlm({ data: shared, events, tr, mesh })].map(isWarned)).toEqual([false, true]);
});
