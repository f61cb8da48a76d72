/** The statistic of each variable of a table, against its threshold. */
import type { ResultMap } from "../../data/layout.ts";
import type { ContrastResult } from "../../generated/types.ts";
import type { Chart } from "../../report/presentation.ts";
import { tested, thresholdMarks, variableChart } from "../study/variables.ts";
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

export function variableCharts(
  contrast: ContrastResult,
  { names, mask, highlight, test, threshold }: Variables,
): Chart[] {
  if (names.length === 0) return [];
  const z = contrast.scale === "z" ? contrast.z : undefined;
  const [label, values] = [z ? "z" : STATISTIC_NAMES[contrast.type], tested(z ?? contrast.statistic, mask)];
  const caption = `${label} of each variable, with the corrected pointwise threshold. Orange dots are significant (${test}).`;
  const axis = { label, marks: thresholdMarks(threshold, contrast.tail) };
  const chart = variableChart({ names, values, highlight, axis, caption });
  if (chart.type !== "curves" || !contrast.effect || !contrast.standardError) return [chart];
  const [effect, error] = [contrast.effect, contrast.standardError].map((map) => tested(map, mask));
  const [lower, upper] = [-2, 2].map((times) => effect.map((value, i) => value + times * error[i]));
  const curves = [{ x: chart.curves[0].x, y: effect, band: { lower, upper } }];
  const y = { label: "Effect", marks: [{ value: 0, label: "" }] };
  return [chart, { type: "curves", curves, x: chart.x, y, caption: "The effect ± 2 standard errors, uncorrected." }];
}
