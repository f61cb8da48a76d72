/** The simulations of Spencer, Bolin and Mejia (2022), reduced in size, and agreement between two real runs. */
import {
  type ResultMap,
  type SurfaceEffect,
  type SurfaceGlmResult,
  simulateSurface,
  surfaceGlm,
  surfaceGroupGlm,
  valuesOf,
} from "voxstat";
import { referenceData } from "../../bench/measure.ts";
import type { Check } from "../check.ts";

const file = (name: string): string => referenceData("msc-motor-surface", name);
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const scores = (tasks: SurfaceEffect[], key: "rmse" | "classicalRmse" | "dice" | "classicalDice"): number =>
  mean(tasks.map(({ accuracy }) => accuracy?.[key] ?? Number.NaN));

function correlation(first: ResultMap, second: ResultMap): number {
  const [a, b] = [first, second].map((map) => {
    const values = Array.from(valuesOf(map));
    const centre = mean(values);
    return values.map((value) => value - centre);
  });
  const product = (x: number[], y: number[]): number => mean(x.map((value, i) => value * y[i]));
  return product(a, b) / Math.sqrt(product(a, a) * product(b, b));
}

export async function* validate(): AsyncGenerator<Check> {
  const mesh = file("L.midthickness.3k.surf.gii");
  async function fit(options: { tasks?: number; seed?: number; subject?: number; shift?: number }) {
    const { data, events, tr, truth } = await simulateSurface({ mesh, ...options });
    return surfaceGlm({ data, events, tr, truth, mesh, draws: 200 });
  }
  for (const tasks of [2, 5]) {
    const fits: SurfaceGlmResult[] = [];
    for (const seed of [1, 2, 3]) fits.push(await fit({ tasks, seed }));
    const [ours, classical] = (["rmse", "classicalRmse"] as const).map((key) =>
      fits.map((own) => scores(own.tasks, key)),
    );
    const converged = fits.filter((own) => own.converged).length;
    yield {
      what: `RMSE, Bayesian and classical: 2,892 vertices, ${tasks} tasks, 3 data sets`,
      published: "Bayesian lower; all fits converge",
      ours: `${mean(ours).toFixed(3)} and ${mean(classical).toFixed(3)}; ${converged} converge`,
      tolerance: "lower in each; all converge",
      passed: converged === 3 && ours.every((value, i) => value < classical[i]),
    };
  }
  const data: SurfaceGlmResult[] = [];
  for (let subject = 1; subject <= 10; subject++) data.push(await fit({ subject, shift: 5 }));
  const group = await surfaceGroupGlm({
    data,
    truth: (await simulateSurface({ mesh })).truth,
    alpha: 0.01,
    draws: 5000,
  });
  const [dice, classical] = [scores(group.tasks, "dice"), scores(group.tasks, "classicalDice")];
  yield {
    what: "Dice of a group of 10 at γ = 0 and α = 0.01, Bayesian and classical fixed effects",
    published: "Bayesian well above",
    ours: `${dice.toFixed(3)} and ${classical.toFixed(3)}`,
    tolerance: "above",
    passed: dice > classical,
  };
  const alone = (run: number) =>
    surfaceGlm({
      data: file(`run-${run}_hemi-L_bold.dtseries.nii`),
      events: file(`run-${run}_events.tsv`),
      mesh,
      draws: 200,
    });
  const [first, second] = [await alone(1), await alone(2)];
  const agreement = (map: (task: SurfaceEffect) => ResultMap): number =>
    mean(first.tasks.map((task, i) => correlation(map(task), map(second.tasks[i]))));
  yield {
    what: "Correlation of the maps of two real motor runs, Bayesian and classical, over 5 tasks",
    published: "none",
    ours: `${agreement((task) => task.mean).toFixed(3)} and ${agreement((task) => task.classical.estimate).toFixed(3)}`,
    tolerance: "shown only",
  };
}
