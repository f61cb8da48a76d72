/** The statistic of each variable of a table, against its threshold. */
import { type ResultMap, valuesOf } from "../../data/layout.ts";
import type { ContrastResult } from "../../generated/types.ts";
import type { Chart } from "../../report/presentation.ts";
import { STATISTIC_NAMES } from "./glm-words.ts";

interface Variables {
  names: string[];
  mask: ResultMap;
  /** Non-zero where `test` is significant. */
  highlight: Uint8Array;
  test: string;
  /** Of the pointwise test. */
  threshold: number;
}

const MOST_NAMES = 40;

export function variableCharts(
  contrast: ContrastResult,
  { names, mask, highlight, test, threshold }: Variables,
): Chart[] {
  if (names.length === 0) return [];
  const tested = (map: ResultMap): Float64Array =>
    Float64Array.from(valuesOf(map), (value, i) => (valuesOf(mask)[i] ? value : Number.NaN));
  const z = contrast.scale === "z" ? contrast.z : undefined;
  const [label, values] = [z ? "z" : STATISTIC_NAMES[contrast.type], tested(z ?? contrast.statistic)];
  const signs = { upper: [1], lower: [-1], both: [1, -1] }[contrast.tail];
  const statistic = { label, marks: signs.map((sign) => ({ value: sign * threshold, label: "threshold" })) };
  const caption = `${label} of each variable, with the corrected pointwise threshold. Orange dots are significant (${test}).`;

  const [grid, order] = [names.map((name) => (name.trim() ? Number(name) : Number.NaN)), names.map((_, i) => i)];
  const x = { label: "Variable" };
  if (names.length > 2 && grid.every(Number.isFinite)) {
    const curve: Chart = { type: "curves", curves: [{ x: grid, y: values, highlight }], x, y: statistic, caption };
    if (!contrast.effect || !contrast.standardError) return [curve];
    const [effect, error] = [contrast.effect, contrast.standardError].map(tested);
    const [lower, upper] = [-2, 2].map((times) => effect.map((value, i) => value + times * error[i]));
    const curves = [{ x: grid, y: effect, band: { lower, upper } }];
    const y = { label: "Effect", marks: [{ value: 0, label: "" }] };
    return [curve, { type: "curves", curves, x, y, caption: "The effect ± 2 standard errors, uncorrected." }];
  }
  if (names.length <= MOST_NAMES)
    return [
      { type: "scatter", points: { x: values, y: order, highlight }, x: statistic, y: { label: "", names }, caption },
    ];
  const points = { x: order, y: values, highlight };
  return [{ type: "scatter", points, x: { label: "Variable, counted from 0" }, y: statistic, caption }];
}
