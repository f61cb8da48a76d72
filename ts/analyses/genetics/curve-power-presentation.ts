/** What the report and the command's summary show of the power of the global test of curves. */
import type { CurveGlobalPowerResult } from "../../generated/types.ts";
import { count, decimal } from "../../report/numbers.ts";
import type { Curves, Presentation } from "../../report/presentation.ts";
import { ZHANG } from "./scan-presentation.ts";

export function present(result: CurveGlobalPowerResult): Presentation {
  const [{ subjects, power, integratedPower, lambdas }, { alpha, draws }] = [result, result.about.options];
  const x = lambdas.rows.map(({ lambda }) => Math.log10(lambda));
  const chart: Curves = {
    type: "curves",
    curves: [
      { label: "simulated", x, y: lambdas.rows.map((row) => row.power) },
      { label: "normal limit", x, y: lambdas.rows.map((row) => row.normalPower) },
    ],
    x: { label: "log10 λ" },
    y: { label: "Power", marks: [{ value: power, label: "λ chosen" }] },
    caption: "The power if λ is fixed beforehand.",
  };
  return {
    title: "Power of the global test of curves",
    facts: [
      ["Subjects", count(subjects)],
      ["Level", String(alpha)],
    ],
    sections: [
      {
        heading: "Power",
        lead: `From ${count(Number(draws))} simulated studies.`,
        overview: [
          { Test: "Ridge projection", Power: decimal(power) },
          { Test: "Integrated squared effect", Power: decimal(integratedPower) },
        ],
        blocks: [...(x.length > 1 ? [chart] : []), { type: "table", table: lambdas, caption: "Each λ", folded: true }],
      },
    ],
    methods: `With ${count(subjects)} subjects, the ridge-projection test of curves (Zhang, 2018) has a power of ${decimal(power)} at the level ${alpha}, by ${count(Number(draws))} draws from its limit for large samples.`,
    references: [ZHANG],
  };
}
