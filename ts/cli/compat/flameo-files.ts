/** A mixed-effects result under the file names of flameo. */
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import type { MixedEffectsResult } from "../../generated/types.ts";
import { invalid } from "./arguments.ts";
import { converted, mapOutput, textOutput } from "./outputs.ts";
import type { Output } from "./session.ts";

/** One map per input, as one file. Only the inputs that `isKept` are not 0. */
function stacked(maps: ResultMap[], isKept: (input: number) => boolean = () => true): ResultMap {
  const [[first], { length }] = [maps, valuesOf(maps[0])];
  const data = new Float32Array(length * maps.length);
  for (const [i, map] of maps.entries()) if (isKept(i)) data.set(valuesOf(map), i * length);
  if (!("kind" in first)) throw invalid("flameo takes images. For tables, use voxstat mixed-effects.");
  if (first.kind === "image") return { ...first, shape: [...first.shape, 1, 1].slice(0, 3).concat(maps.length), data };
  if (first.kind === "surface") return { ...first, format: "gifti", data };
  return { ...first, maps: { type: "scalars", names: maps.map((_, i) => `input ${i + 1}`) }, data };
}

export function flameoFiles(result: MixedEffectsResult): Output[] {
  const { contrasts, mask, residuals = [], weights = [], outlierProbability, varianceGroups } = result;
  const one = (name: string, map: ResultMap | undefined): Output[] => (map ? [mapOutput(name, () => map)] : []);
  const numbered = (name: string, maps: (ResultMap | undefined)[] = []): Output[] =>
    maps.flatMap((map, i) => one(`${name}${i + 1}`, map));
  const perGroup = (name: string, maps: ResultMap[]): Output[] =>
    result.betweenVariance.map((_, group) =>
      mapOutput(`${name}${group + 1}`, () => stacked(maps, (i) => varianceGroups[i] === group)),
    );
  const [t, f] = [contrasts.filter(({ cope }) => cope), contrasts.filter(({ cope }) => !cope)];
  const dfMap = ({ df }: (typeof t)[0]): ResultMap => (typeof df === "number" ? converted(mask, mask, () => df) : df);
  const named = (
    tests: typeof t,
    names: Record<string, "cope" | "varcope" | "statistic" | "z" | "zLower" | "zUpper">,
  ) =>
    Object.entries(names).flatMap(([name, key]) =>
      numbered(
        name,
        tests.map((test) => test[key]),
      ),
    );
  const { df } = t[0];
  const leastDf =
    typeof df === "number"
      ? df
      : Float64Array.from(valuesOf(df)).reduce((least, own) => (own > 0 ? Math.min(least, own) : least), Infinity);
  return [
    ...numbered("pe", result.coefficients),
    ...named(t, {
      cope: "cope",
      varcope: "varcope",
      tstat: "statistic",
      zstat: "z",
      zflame1lowertstat: "zLower",
      zflame1uppertstat: "zUpper",
    }),
    ...numbered("tdof_t", t.map(dfMap)),
    ...named(f, { fstat: "statistic", zfstat: "z", zflame1lowerfstat: "zLower", zflame1upperfstat: "zUpper" }),
    ...numbered("mean_random_effects_var", result.betweenVariance),
    ...perGroup("weights", weights),
    ...numbered("global_prob_outlier", result.outlierShare),
    ...(outlierProbability ? perGroup("prob_outlier", outlierProbability) : []),
    mapOutput("res4d", () => stacked(residuals)),
    ...one("mask", mask),
    textOutput("dof", () => [Math.round(leastDf)]),
  ];
}
